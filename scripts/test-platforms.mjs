// Runs the tests that test/platforms/suite.mjs lists on the packed tarballs, on other platforms, and
// then the slow tests of build tools. Arguments may name platforms or `tools`, test files, and the
// two tarballs if they are packed already.

import { spawn, spawnSync } from 'node:child_process';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { pack, packNodeSass, project } from '../test/clients/project.mjs';
import { installRuntimes, PLATFORMS } from '../test/platforms/harness/runtimes.mjs';
import { stage } from '../test/platforms/harness/stage.mjs';
import { filesFor } from '../test/platforms/suite.mjs';
import { fail } from './system-packages.mjs';

const FILE_LIMIT_MS = 600_000;
/** How the runners of Node, Bun and Deno count the tests that passed. Deno's steps are subtests. */
const PASSED = /^ℹ pass (\d+)|^ (\d+) pass$|\| (\d+) passed(?: \((\d+) steps?\))?/m;

process.chdir(join(import.meta.dirname, '..'));
const { names, chosenFiles, packed } = readArguments(process.argv.slice(2));

/** Stands in for a test, for the helpers that clean up after one. */
const scope = { after: (cleanUp) => process.prependListener('exit', cleanUp) };
process.setMaxListeners(0);
const running = new Set();
for (const signal of ['SIGINT', 'SIGTERM']) {
  process.on(signal, () => {
    for (const child of running) child.kill('SIGKILL');
    process.exit(1);
  });
}

const runtimes = remember(() => installRuntimes(scope));
const tarballs = remember(async () => ({
  sasswire: packed.find((path) => !isNodeSass(path)) ?? (await pack(scope)),
  'node-sass': packed.find(isNodeSass) ?? (await packNodeSass(scope)),
}));
const appFor = remember(async (os) => stage(scope, await tarballs(), os));
const logs = project(scope);

const totals = { passed: 0, failed: 0 };
for (const name of names) {
  const started = Date.now();
  if (name === 'tools') runTools();
  else await runPlatform(name, PLATFORMS[name]);
  console.log(`${name} took ${Math.round((Date.now() - started) / 1000)} s\n`);
}
console.log(`platforms: ${totals.passed} passed, ${totals.failed} failed`);
process.exitCode = totals.failed > 0 ? 1 : 0;

function readArguments(args) {
  const known = [...Object.keys(PLATFORMS), 'tools'];
  const named = args.filter((arg) => !/\.(mjs|tgz)$/.test(arg));
  const packed = args.filter((arg) => arg.endsWith('.tgz')).map((path) => resolve(path));
  const chosenFiles = args.filter((arg) => arg.endsWith('.mjs'));
  const unknown = named.find((name) => !known.includes(name));
  if (unknown) fail(`${unknown} is neither a test file nor one of ${known.join(', ')}.`);

  // The runtimes are binaries for this one system.
  const hasRuntimes = process.platform === 'linux' && process.arch === 'x64';
  if (!hasRuntimes && named.some((name) => !['here', 'tools'].includes(name))) {
    fail('Only "here" and "tools" can run on this system. The others need Linux on x64.');
  }
  const unasked = chosenFiles.length > 0 ? ['here', 'tools'] : ['here'];
  const usual = hasRuntimes ? known.filter((name) => !unasked.includes(name)) : ['here'];
  return { names: named.length > 0 ? named : usual, chosenFiles, packed };
}

function isNodeSass(tarball) {
  return basename(tarball).includes('node-sass');
}

function runTools() {
  const args = ['scripts/test.mjs', 'test/clients/slow'];
  if (spawnSync(process.execPath, args, { stdio: 'inherit' }).status !== 0) totals.failed++;
}

async function runPlatform(name, { os = process.platform, traits, open }) {
  const [cwd, { command, env }] = await Promise.all([appFor(os), open(scope, runtimes)]);
  const inherited = Object.entries(process.env).filter(([key]) => !/^(SASS|NODE_TEST)/.test(key));
  const variables = { ...env, NO_COLOR: '1', SASSWIRE_TEST_TRAITS: traits.join() };
  const options = { cwd, env: { ...Object.fromEntries(inherited), ...variables } };
  const run = (file) => runFile([...command, `./${file}`], options);

  const files = chosenFiles.length > 0 ? [...chosenFiles] : filesFor(traits);
  const failures = [];
  const work = async () => {
    for (let file; (file = files.shift());) {
      const outcome = await run(file);
      if (outcome.passed) report(name, file, outcome);
      else failures.push({ file, output: outcome.output });
    }
  };
  await Promise.all(Array.from({ length: availableParallelism() }, work));

  // Wine and the younger runtimes have rare faults of their own. What fails alone as well is ours.
  for (const { file, output } of failures) {
    console.log(`\n${name}: ${file} failed, and runs again alone. It printed:\n${output}`);
    report(name, file, await run(file));
  }
}

function report(name, file, { passed, output, seconds }) {
  if (passed) {
    totals.passed += passed;
    console.log(`✔ ${name}: ${file} (${passed} tests, ${seconds} s)`);
  } else {
    totals.failed++;
    console.log(`${output}\n✖ ${name}: ${file}`);
  }
}

/** Resolves to the output and the number of tests that passed, which is 0 if any did not. */
async function runFile([file, ...args], options) {
  // Windows programs under Wine cannot write to a pipe of Linux.
  const log = logs.path(`${performance.now()}.txt`);
  const descriptor = openSync(log, 'a');
  const started = Date.now();
  const child = spawn(file, args, {
    ...options,
    stdio: ['ignore', descriptor, descriptor],
    timeout: FILE_LIMIT_MS,
    killSignal: 'SIGKILL',
  });
  closeSync(descriptor);
  running.add(child);
  const end = await new Promise((settle) => {
    child.on('error', settle).on('exit', (code, signal) => settle(signal ?? code));
  });
  running.delete(child);
  const output = `${readFileSync(log, 'utf8')}\nIt ended with ${end}.`;
  const counts = (end === 0 && PASSED.exec(output)?.slice(1)) || [];
  const passed = counts.reduce((sum, count) => sum + Number(count ?? 0), 0);
  return { passed, output, seconds: Math.round((Date.now() - started) / 1000) };
}

/** Returns a function that calls `make` once for each argument. */
function remember(make) {
  const results = new Map();
  return (key) => {
    if (!results.has(key)) results.set(key, make(key));
    return results.get(key);
  };
}
