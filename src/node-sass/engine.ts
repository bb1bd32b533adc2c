// Which engine stands in for node-sass's: LibSass if it can be loaded, or else Dart Sass.

import { EOL } from 'node:os';
import { LIBSASS_MODULE } from '../files/libsass-library';
import type { EngineChoice } from '../process/engine';
import { resolveEngine } from '../process/engine';
import { engineVersion } from '../process/engine-version';
import { findOwnFile } from '../process/installed-files';
import { launchFor } from '../process/launch';
import { CompilerError } from '../util/compiler-error';
import { once } from '../util/lazy';
import type { PromiseOr } from '../util/promise-or';
import { orElse } from '../util/promise-or';
import { presentedVersion } from './version';

/** The errors of the engines that have failed to load, by `keyOf`. */
const missing = new Map<string, CompilerError>();
let hasGivenNotice = false;

const keyOf = (engine: EngineChoice): string =>
  JSON.stringify([engine, process.env.SASS_LIBSASS_PATH]);

const hasModule = once(() => findOwnFile(LIBSASS_MODULE) !== undefined);

/** The engines to try, best first. */
export function nodeSassEngines(option?: EngineChoice): EngineChoice[] {
  const pinned = option ?? (process.env.SASS_ENGINE || undefined);
  if (pinned && pinned !== 'libsass') return [pinned];
  // The module is node-sass's own version of LibSass, and the system's library is a later one.
  const libsass =
    hasModule() && !process.env.SASS_LIBSASS_PATH
      ? ['libsass-wasm', 'libsass-native']
      : ['libsass'];
  return pinned ? libsass : [...libsass, 'dart'];
}

/** Trying LibSass is the one way to learn that it is missing which costs nothing if it is not. */
export function onBestEngine<T>(
  option: EngineChoice | undefined,
  run: (engine: EngineChoice) => PromiseOr<T>,
): PromiseOr<T> {
  const attempt = ([engine, ...others]: EngineChoice[]): PromiseOr<T> => {
    if (others.length === 0) return run(engine);
    const key = keyOf(engine);
    const next = (): PromiseOr<T> => {
      if (others[0] === 'dart' && !hasGivenNotice) {
        hasGivenNotice = true;
        console.error(fallbackNotice(missing.get(key)!));
      }
      return attempt(others);
    };
    if (missing.has(key)) return next();
    return orElse(
      () => run(engine),
      (error) => {
        if (!(error instanceof CompilerError) || error.code !== 'ENGINE_NOT_FOUND') throw error;
        missing.set(key, error);
        return next();
      },
    );
  };
  return attempt(nodeSassEngines(option));
}

function fallbackNotice({ message }: CompilerError): string {
  return `node-sass (sasswire): compiling with Dart Sass, whose CSS may differ from LibSass's.
${message}
Set SASS_ENGINE=dart to choose Dart Sass without this notice, or SASS_ENGINE=libsass to fail instead.`;
}

/** The value of `info`. Its second line names the engine that a render would use. */
export function describeNodeSass(): string {
  const wrapper = ['node-sass', presentedVersion(), '(Wrapper)', '[JavaScript]'];
  let compiler;
  for (const engine of nodeSassEngines()) compiler ??= describeEngine(engine);
  return [wrapper, compiler ?? ['unknown', 'unknown']].map((line) => line.join('\t')).join(EOL);
}

function describeEngine(engine: EngineChoice): string[] | undefined {
  try {
    const { name, version, backend } = engineVersion(launchFor(resolveEngine(engine)));
    const language = name === 'libsass' ? '[C/C++]' : '[Dart]';
    return [
      name.padEnd(9),
      version,
      '(Sass Compiler)',
      language,
      ...(backend ? [`(${backend})`] : []),
    ];
  } catch {
    // A broken engine fails the first render, which can say why.
    return undefined;
  }
}
