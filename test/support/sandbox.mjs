import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';

/** Makes a temp folder holding `files` (relative path to contents), removed after the test `t`. */
export function sandbox(t, files = {}) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'sasswire-test-')));
  const startedIn = process.cwd();
  t.after(() => {
    process.chdir(startedIn);
    // On Windows a process that is just ending still holds its files.
    rmSync(root, { recursive: true, force: true, maxRetries: 10 });
  });
  const dir = {
    root,
    path: (name) => join(root, name),
    url: (name) => pathToFileURL(join(root, name)),
    write(more) {
      for (const [name, contents] of Object.entries(more)) {
        mkdirSync(dirname(dir.path(name)), { recursive: true });
        writeFileSync(dir.path(name), contents);
      }
    },
  };
  dir.write(files);
  return dir;
}

/** Sets environment variables (`undefined` removes one) until the test `t` ends. */
export function setEnv(t, variables) {
  const assign = (name, value) => {
    if (value === undefined) delete process.env[name];
    else process.env[name] = value;
  };
  for (const [name, value] of Object.entries(variables)) {
    const before = process.env[name];
    t.after(() => assign(name, before));
    assign(name, value);
  }
}
