import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { CompilerError } from '../util/compiler-error';
import { findPackageFile } from './installed-files';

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
  found ??= nativeBinary() ?? sassPackage();
  if (found) return found;
  throw new CompilerError(
    'ENGINE_NOT_FOUND',
    `Dart Sass is not installed for this platform. ${howToInstallDart()}`,
  );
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
  // The wrapper script beside these would cost a shell per start.
  const directory = join(dirname(manifest), 'dart-sass', 'src');
  const dart = join(directory, process.platform === 'win32' ? 'dart.exe' : 'dart');
  if (!existsSync(dart)) return undefined;
  const command = [dart, ...VM_FLAGS, join(directory, 'sass.snapshot')];
  return { command, version: read(manifest).version };
}

/** The pure JavaScript build, unless `sass` is an alias of ourselves. */
function sassPackage(): DartBinary | undefined {
  const main = findPackageFile('sass');
  if (main === undefined) return undefined;
  const [script, manifest] = ['sass.js', 'package.json'].map((name) => join(dirname(main), name));
  if (!existsSync(script) || !existsSync(manifest)) return undefined;
  const { name, version } = read(manifest);
  return name === 'sass' ? { command: [process.execPath, script], version } : undefined;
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
    return existsSync('/etc/alpine-release');
  }
}

function read(manifest: string): { name: string; version: string } {
  return JSON.parse(readFileSync(manifest, 'utf8')) as { name: string; version: string };
}
