// Where LibSass may be. Both the host and the engine process need to know.

import { ownCommand } from '../util/own-package';

/** The WebAssembly module, which lies beside the engine's script if the package has it. */
export const LIBSASS_MODULE = 'libsass.wasm';

/** The names of the engine, and the arguments with which each pins a back end. */
const ENGINES = { libsass: [], 'libsass-native': ['--native'], 'libsass-wasm': ['--wasm'] };

export type LibsassEngine = keyof typeof ENGINES;

export function isLibsassEngine(choice: unknown): choice is LibsassEngine {
  return typeof choice === 'string' && Object.hasOwn(ENGINES, choice);
}

/**
 * LibSass allows 1024 nested calls, for which the module needs more of the 8 MB of the main
 * thread's stack than V8 takes by default. The limit cannot be changed once V8 has started.
 */
const V8_FLAGS = ['--stack-size=7000'];

/** What to give Node to start the engine's `script`. */
export function libsassArguments(engine: LibsassEngine, script: string): string[] {
  const takesFlags = !process.versions.bun && !process.versions.deno;
  return [...(takesFlags ? V8_FLAGS : []), script, ...ENGINES[engine], '--embedded'];
}

/** The host knows by this line that an engine has found no LibSass. */
export const HOW_TO_INSTALL_LIBSASS = 'Install LibSass in one of these ways:';

export function howToInstallLibsass(): string {
  return `${HOW_TO_INSTALL_LIBSASS}
  Debian, Ubuntu:  sudo apt-get install libsass1
  Fedora:          sudo dnf install libsass
  Alpine:          sudo apk add libsass
  macOS:           brew install libsass
  From source:     ${ownCommand()} build-libsass   (3.5.5, the version in node-sass 9)
or set SASS_LIBSASS_PATH to the shared library.`;
}

/** What to hand to the system's loader, best first. A bare name is found on its search path. */
export function libsassCandidates(env: NodeJS.ProcessEnv): string[] {
  if (env.SASS_LIBSASS_PATH) return [env.SASS_LIBSASS_PATH];
  switch (process.platform) {
    case 'win32':
      return ['libsass.dll', 'libsass-1.dll', 'sass.dll'];
    case 'darwin':
      return [env.HOMEBREW_PREFIX, '/opt/homebrew', '/usr/local', '/opt/local']
        .filter(Boolean)
        .map((prefix) => `${prefix}/lib/libsass.1.dylib`);
    default:
      return [
        'libsass.so.1',
        'libsass.so',
        `${env.HOMEBREW_PREFIX ?? '/home/linuxbrew/.linuxbrew'}/lib/libsass.so.1`,
      ];
  }
}
