import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { findPackageFile } from './installed-files';
import { nodeExecutable } from './node-executable';
import { findEngine } from './start-failure';

export interface DartBinary {
  command: string[];
  version: string;
}

/**
 * What survives one collection in Sass, such as a syntax tree, lives to the end of its compilation.
 * So promote it at once, and let the old space grow between collections. The names are no stable
 * interface of the Dart VM, and a user's overrides may bring another version.
 */
const VM_FLAGS = [
  '--ignore-unrecognized-flags',
  '--early-tenuring-threshold=0',
  '--old-gen-growth-space-ratio=80',
];

let found: DartBinary | undefined;

/** Finds the Dart Sass executable of this platform, or throws what to install. */
export function dartBinary(): DartBinary {
  return (found ??= findEngine(
    'Dart Sass',
    () => nativeBinary() ?? sassPackage(),
    () => `Dart Sass is not installed for this platform. ${howToInstallDart()}`,
  ));
}

export function howToInstallDart(): string {
  return (
    `Run "npm install ${platformPackage()}@${SASSWIRE_VERSION}". It is an optional dependency, ` +
    'which --omit=optional or a lock file from another platform leaves out. Where that package ' +
    'does not exist, set SASS_ENGINE to "libsass" or to the path of a Dart Sass executable.'
  );
}

function nativeBinary(): DartBinary | undefined {
  const manifest = findPackageFile(`${platformPackage()}/package.json`);
  if (manifest === undefined) return undefined;
  const command = standaloneCommand(join(dirname(manifest), 'dart-sass'), VM_FLAGS);
  return command && { command, version: read(manifest).version };
}

/** What the `sass` script of a Dart Sass release in `directory` runs, without the shell. */
export function standaloneCommand(directory: string, flags: string[] = []): string[] | undefined {
  const dart = join(directory, 'src', process.platform === 'win32' ? 'dart.exe' : 'dart');
  const snapshot = join(directory, 'src', 'sass.snapshot');
  return existsSync(dart) && existsSync(snapshot) ? [dart, ...flags, snapshot] : undefined;
}

/** The pure JavaScript build, unless `sass` is an alias of ourselves. */
function sassPackage(): DartBinary | undefined {
  const main = findPackageFile('sass');
  if (main === undefined) return undefined;
  const [script, manifest] = ['sass.js', 'package.json'].map((name) => join(dirname(main), name));
  if (!existsSync(script) || !existsSync(manifest)) return undefined;
  const { name, version } = read(manifest);
  return name === 'sass' ? { command: [nodeExecutable(), script], version } : undefined;
}

function platformPackage(): string {
  return `sass-embedded-${process.platform}${usesMusl() ? '-musl' : ''}-${process.arch}`;
}

function usesMusl(): boolean {
  if (process.platform !== 'linux') return false;
  try {
    // What this Node has loaded. A diagnostic report tells the same, but far more slowly.
    return /\/(ld-musl-|libc\.musl-)/.test(readFileSync('/proc/self/maps', 'latin1'));
  } catch {
    return !reportNamesGlibc();
  }
}

function reportNamesGlibc(): boolean {
  const report = process.report as { excludeNetwork?: boolean; getReport(): unknown };
  const { excludeNetwork } = report;
  // A report would otherwise look up the host name of every open socket.
  report.excludeNetwork = true;
  try {
    return 'glibcVersionRuntime' in (report.getReport() as { header: object }).header;
  } finally {
    report.excludeNetwork = excludeNetwork;
  }
}

function read(manifest: string): { name: string; version: string } {
  return JSON.parse(readFileSync(manifest, 'utf8')) as { name: string; version: string };
}
