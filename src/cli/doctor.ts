import { accessSync, constants, existsSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { nodeSassEngines } from '../node-sass/engine';
import { createPool } from '../pool/pool';
import { resolveEngine } from '../process/engine';
import { engineVersion } from '../process/engine-version';
import { launchFor } from '../process/launch';
import { ownPackage } from '../util/own-package';
import { checkPackages } from './doctor-packages';
import { parseFlags } from './usage-error';

const USAGE = `Usage: sasswire doctor

Checks the engines, the cache, and whether sass, sass-embedded and node-sass are
sasswire in the project in the current directory. Exits with 1 if it finds a problem.

  -h, --help     Show this
  -v, --version  Show the version`;

const TEST = { source: '$a: 1px; a {b: $a + 2}', css: 'a{b:3px}', timeout: 20_000 };

/** A `warning` is about something that the project may not need. */
export interface Finding {
  level: 'ok' | 'warning' | 'problem';
  summary: string;
  details?: string[];
}

/** Returns the exit code. */
export async function doctorCommand(args: string[]): Promise<number> {
  if (parseFlags(args, { help: { type: 'boolean', short: 'h' } }).help) {
    console.log(USAGE);
    return 0;
  }
  const { versions, platform, arch } = process;
  console.log(`sasswire ${SASSWIRE_VERSION} on Node ${versions.node}, ${platform} ${arch}`);
  const isNodeSass = ownPackage()?.name === 'sasswire-node-sass';
  const selected = isNodeSass
    ? (nodeSassEngines()[0] as string)
    : process.env.SASS_ENGINE || 'dart';
  const engines = [
    ...new Set(['dart', 'libsass', nodeSassEngines('libsass')[0] as string, selected]),
  ];
  const findings = [
    section(
      'Engines',
      await Promise.all(engines.map((name) => checkEngine(name, name === selected))),
    ),
    section('Cache', [checkCache()]),
    section(`Packages in ${process.cwd()}`, checkPackages()),
  ].flat();

  const problems = findings.filter(({ level }) => level === 'problem').length;
  console.log(`\n${problems || 'No'} problem${problems === 1 ? '' : 's'} found.`);
  return problems > 0 ? 1 : 0;
}

function section(title: string, findings: Finding[]): Finding[] {
  console.log(`\n${title}`);
  for (const { level, summary, details = [] } of findings) {
    const lines = [summary, ...details].join('\n').trimEnd().split('\n');
    console.log(`  ${level.padEnd(9)}${lines.join(`\n${' '.repeat(11)}`)}`);
  }
  return findings;
}

async function checkEngine(choice: string, isSelected: boolean): Promise<Finding> {
  const label = isSelected ? `${choice} (in use)` : choice;
  const details: string[] = [];
  const pool = createPool({ engine: choice, cache: false, timeout: TEST.timeout });
  try {
    const engine = resolveEngine(choice);
    details.push(`Command: ${engine.command.join(' ')}`);
    const { css } = await pool.compileStringAsync(TEST.source, { style: 'compressed' });
    if (css.trim() !== TEST.css) throw new Error(`It made ${css} instead of ${TEST.css}.`);
    const { name, version, backend, file } = engineVersion(launchFor(engine));
    if (backend) details.push(`Back end: ${backend}, from ${file}`);
    return { level: 'ok', summary: `${label}: ${name} ${version}, test compile passed`, details };
  } catch (error) {
    details.push((error as Error).message);
    return { level: isSelected ? 'problem' : 'warning', summary: `${label}: not working`, details };
  } finally {
    await pool.dispose();
  }
}

function checkCache(): Finding {
  if (!process.env.SASS_CACHE_DIR) {
    return { level: 'ok', summary: 'Off. Set SASS_CACHE_DIR to a folder to turn it on.' };
  }
  const directory = resolve(process.env.SASS_CACHE_DIR);
  // The first compilation makes what is missing.
  let existing = directory;
  while (!existsSync(existing) && existing !== dirname(existing)) existing = dirname(existing);
  try {
    if (!statSync(existing).isDirectory()) throw new Error(`${existing} is not a folder.`);
    accessSync(existing, constants.R_OK | constants.W_OK | constants.X_OK);
    return { level: 'ok', summary: `On, in ${directory} (SASS_CACHE_DIR)` };
  } catch (error) {
    return {
      level: 'problem',
      summary: `Nothing can be cached in ${directory}`,
      details: [(error as Error).message, 'Set SASS_CACHE_DIR to a folder that you can write to.'],
    };
  }
}
