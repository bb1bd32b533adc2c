import { statSync } from 'node:fs';
import { execa } from '../util/lazy';
import { dartBinary } from './dart-binary';
import type { Launch } from './launch';
import { spawnOptionsOf } from './spawn';
import { STARTUP_LIMIT_MS } from './transport';

export interface EngineVersion {
  name: string;
  version: string;
  /** For LibSass, how it is run and what it was loaded from. */
  backend?: 'native' | 'wasm';
  file?: string;
  /** Changes whenever the engine does. */
  fingerprint: string;
}

const asked = new Map<string, EngineVersion>();

/** The engine's name and version, without starting the default one. Throws if it does not tell. */
export function engineVersion(launch: Launch): EngineVersion {
  const { kind, command } = launch.engine;
  if (kind === 'dart') {
    const { version } = dartBinary();
    return { name: 'dart-sass', version, fingerprint: version };
  }

  const library = kind === 'libsass' ? (launch.env?.SASS_LIBSASS_PATH ?? []) : [];
  const files = JSON.stringify(command.concat(library).map(identify));
  let known = asked.get(files);
  if (!known) {
    const { implementationName: name, implementationVersion: version, backend, file } = ask(launch);
    asked.set(
      files,
      (known = { name, version, backend, file, fingerprint: `${name} ${version} ${files}` }),
    );
  }
  return known;
}

function identify(argument: string): unknown {
  try {
    const { size, ctimeMs } = statSync(argument);
    return [argument, size, ctimeMs];
  } catch {
    return argument;
  }
}

function ask(launch: Launch): Pick<EngineVersion, 'backend' | 'file'> & {
  implementationName: string;
  implementationVersion: string;
} {
  const [file, ...args] = launch.engine.command;
  const { stdout } = execa().execaSync(file, [...args, '--version'], {
    ...spawnOptionsOf(launch),
    extendEnv: false,
    stdin: 'ignore',
    timeout: STARTUP_LIMIT_MS,
    killSignal: 'SIGKILL',
  });
  const record = JSON.parse(stdout) as ReturnType<typeof ask>;
  if (!record.implementationName || !record.implementationVersion) {
    throw new Error(`${file} printed no version record.`);
  }
  return record;
}
