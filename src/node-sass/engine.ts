// Which engine stands in for node-sass's: LibSass if it can be loaded, or else Dart Sass.

import { EOL } from 'node:os';
import type { EngineChoice } from '../process/engine';
import { resolveEngine } from '../process/engine';
import { engineVersion } from '../process/engine-version';
import { launchFor } from '../process/launch';
import { CompilerError } from '../util/compiler-error';
import type { PromiseOr } from '../util/promise-or';
import { orElse } from '../util/promise-or';

const NODE_SASS_VERSION = '9.0.0';

/** The values of `SASS_LIBSASS_PATH` with which LibSass has failed to load. */
const withoutLibsass = new Set<string | undefined>();

function pinnedEngine(option?: EngineChoice): EngineChoice | undefined {
  return option ?? (process.env.SASS_ENGINE || undefined);
}

/** Trying LibSass is the one way to learn that it is missing which costs nothing if it is not. */
export function onBestEngine<T>(
  option: EngineChoice | undefined,
  run: (engine: EngineChoice) => PromiseOr<T>,
): PromiseOr<T> {
  const pinned = pinnedEngine(option);
  if (pinned) return run(pinned);
  const library = process.env.SASS_LIBSASS_PATH;
  if (withoutLibsass.has(library)) return run('dart');
  return orElse(
    () => run('libsass'),
    (error) => {
      if (!(error instanceof CompilerError) || error.code !== 'ENGINE_NOT_FOUND') throw error;
      if (withoutLibsass.size === 0) console.error(fallbackNotice(error));
      withoutLibsass.add(library);
      return run('dart');
    },
  );
}

function fallbackNotice({ message }: CompilerError): string {
  return `node-sass (sasswire): compiling with Dart Sass, whose CSS may differ from LibSass's.
${message}
Set SASS_ENGINE=dart to choose Dart Sass without this notice, or SASS_ENGINE=libsass to fail instead.`;
}

/** The value of `info`. Its second line names the engine that a render would use. */
export function describeNodeSass(): string {
  const pinned = pinnedEngine();
  const wrapper = ['node-sass', NODE_SASS_VERSION, '(Wrapper)', '[JavaScript]'];
  const compiler =
    describeEngine(pinned ?? 'libsass') ?? (pinned ? undefined : describeEngine('dart'));
  return [wrapper, compiler ?? ['unknown', 'unknown']].map((line) => line.join('\t')).join(EOL);
}

function describeEngine(engine: EngineChoice): string[] | undefined {
  try {
    const { name, version } = engineVersion(launchFor(resolveEngine(engine)));
    return [name.padEnd(9), version, '(Sass Compiler)', name === 'libsass' ? '[C/C++]' : '[Dart]'];
  } catch {
    // A broken engine fails the first render, which can say why.
    return undefined;
  }
}
