// Runs the tests in node-sass 9's npm package against sasswire/node-sass and its command, in a temp
// folder. SASS_ENGINE and SASS_LIBSASS_PATH choose the engine. Fails on any difference that
// docs/compatibility.md does not list for that engine.

import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execaSync } from 'execa';

const SUITES = ['api', 'types', 'cli'];
const TOOLS = ['mocha@9', 'glob@7', 'rimraf@3', 'cross-spawn@7', 'semver@7'];

const root = join(import.meta.dirname, '..');
const entry = join(root, 'dist/node-sass.js');
const [name, version] = createRequire(import.meta.url)(entry)
  .info.split('\n')[1]
  .split(/\s+/);
const known = JSON.parse(readFileSync(join(import.meta.dirname, 'conformance-differences.json')));
const expected = Object.entries(known).find(([engine]) => `${name} ${version}`.startsWith(engine));

/** Returns the folder of the package, with our code in the place of its own. */
function unpack(folder) {
  const npm = (...args) => execaSync('npm', args, { cwd: folder, stderr: 'inherit' });
  writeFileSync(join(folder, 'package.json'), '{}');
  npm('pack', 'node-sass@9.0.0', '--loglevel=error');
  npm('install', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error', ...TOOLS);
  execaSync('tar', ['-xzf', 'node-sass-9.0.0.tgz'], { cwd: folder });

  const load = (path) => `require(${JSON.stringify(path)});\n`;
  writeFileSync(join(folder, 'package/lib/index.js'), `module.exports = ${load(entry)}`);
  writeFileSync(
    join(folder, 'package/bin/node-sass'),
    `#!/usr/bin/env node\n${load(join(root, 'dist/bin/node-sass.js'))}`,
  );
  return join(folder, 'package');
}

function runSuite(suite, cwd) {
  const report = join(cwd, `${suite}.json`);
  const mocha = join(cwd, '../node_modules/mocha/bin/mocha');
  const options = ['--exit', '--timeout', '60000', '-R', 'json', '-O', `output=${report}`];
  execaSync(process.execPath, [mocha, ...options, `test/${suite}.js`], { cwd, reject: false });
  return JSON.parse(readFileSync(report, 'utf8'));
}

console.log(`node-sass 9.0.0's tests on ${name} ${version}`);
const folder = mkdtempSync(join(tmpdir(), 'sasswire-conformance-'));
try {
  const cwd = unpack(folder);
  for (const suite of SUITES) {
    const { stats, failures } = runSuite(suite, cwd);
    console.log(
      `test/${suite}.js: ${stats.passes} passed, ${failures.length} failed, ` +
        `${stats.pending} skipped by node-sass`,
    );
    for (const { fullTitle, err } of failures) {
      const isKnown = expected?.[1].includes(fullTitle);
      console.log(`  ${isKnown ? 'known' : 'UNEXPECTED'}: ${fullTitle}`);
      if (isKnown) continue;
      console.log(String(err.message).replace(/^/gm, '      '));
      process.exitCode = 1;
    }
  }
} finally {
  rmSync(folder, { recursive: true, force: true });
}
