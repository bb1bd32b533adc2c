// Runs the given test files and folders, or the usual ones. Node 20's runner cannot expand a glob
// by itself.

import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';

/** The last two are for `npm run test:platforms`. */
const PASSED_OVER = ['node_modules', 'platforms', 'slow'];

function* testFiles(directory) {
  for (const entry of readdirSync(directory, { withFileTypes: true })) {
    const path = join(directory, entry.name);
    if (entry.isDirectory() && !PASSED_OVER.includes(entry.name)) yield* testFiles(path);
    else if (entry.name.endsWith('.test.mjs')) yield path;
  }
}

const targets = process.argv.length > 2 ? process.argv.slice(2) : ['test'];
const files = targets.flatMap((path) => (path.endsWith('.mjs') ? [path] : [...testFiles(path)]));
const flags = [
  '--test',
  '--test-reporter=spec',
  '--test-timeout=600000',
  `--test-concurrency=${availableParallelism()}`,
];
process.exit(spawnSync(process.execPath, [...flags, ...files], { stdio: 'inherit' }).status ?? 1);
