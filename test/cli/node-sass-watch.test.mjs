import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { projectRoot, until } from '../support/compiler-processes.mjs';
import { sandbox } from '../support/sandbox.mjs';

const COMMAND = join(projectRoot, 'dist', 'bin', 'node-sass.js');

const GLOB_IMPORTER = `
  const { readdirSync } = require('fs');
  const { dirname, resolve } = require('path');
  const filesIn = (folder) => readdirSync(folder, { withFileTypes: true }).flatMap((child) =>
    child.isDirectory() ? filesIn(resolve(folder, child.name)) : resolve(folder, child.name));
  module.exports = (url, prev) => url.endsWith('/**/*')
    ? { contents: filesIn(resolve(dirname(prev), url.slice(0, -5))).sort()
        .map((file) => '@import ' + JSON.stringify(file) + ';').join('') + ' ' }
    : null;`;

for (const engine of ['libsass', 'dart']) {
  test(`--watch on ${engine} builds on any save, for globs, and in replaced folders`, async (t) => {
    const dir = sandbox(t, {
      'glob.cjs': GLOB_IMPORTER,
      'src/a.scss': '@import "b";',
      'src/_b.scss': 'b {n: 1}',
      'src/all.scss': '@import "../parts/**/*";',
      'src/broken.scss': 'z {',
      'parts/_one.scss': 'one {n: 1}',
      'linked/.keep': '',
    });
    symlinkSync(dir.path('linked'), dir.path('src/link'));
    const args = ['-w', 'src', '-o', 'out', '--importer', 'glob.cjs', '--output-style=compressed'];
    const env = { ...process.env, SASS_ENGINE: engine };
    const child = spawn(process.execPath, [COMMAND, ...args], { cwd: dir.root, env });
    const exited = once(child, 'exit');
    const read = (name) => existsSync(dir.path(name)) && readFileSync(dir.path(name), 'utf8');
    const becomes = (name, css) => until(() => read(name) === `${css}\n`);
    try {
      // The error shows that the command has started.
      await once(child.stderr, 'data');
      for (const saved of [{ 'src/a.scss': '@import "b";' }, { 'src/_b.scss': 'b {n: 1}' }]) {
        dir.write(saved);
        await becomes('out/a.css', 'b{n:1}');
        rmSync(dir.path('out/a.css'));
      }

      dir.write({ 'parts/_one.scss': 'one {n: 2}' });
      await becomes('out/all.css', 'one{n:2}');
      dir.write({ 'parts/sub/_two.scss': 'two {n: 3}' });
      await becomes('out/all.css', 'one{n:2}two{n:3}');
      rmSync(dir.path('parts/_one.scss'));
      await becomes('out/all.css', 'two{n:3}');

      dir.write({ 'linked/c.scss': 'c {n: 4}' });
      await becomes('out/link/c.css', 'c{n:4}');
      renameSync(dir.path('src'), dir.path('old'));
      dir.write({ 'src/a.scss': 'a {n: 5}', 'src/deep/d.scss': 'd {n: 6}' });
      await becomes('out/a.css', 'a{n:5}');
      await becomes('out/deep/d.css', 'd{n:6}');
    } finally {
      child.kill();
      await exited;
    }
  });
}
