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
const seenRunning = new Map<string, Set<string>>();

/** The engine's name and version, without starting the default one. Throws if it does not tell. */
export function engineVersion(launch: Launch): EngineVersion {
  if (launch.engine.kind === 'dart') {
    const { version } = dartBinary();
    return { name: 'dart-sass', version, fingerprint: version };
  }

  const files = launch.engineFiles;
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

/** Notes what a process has said of itself on starting. */
export function noteRunningVersion({ engineFiles }: Launch, name: string, version: string): void {
  seenRunning.set(
    engineFiles,
    (seenRunning.get(engineFiles) ?? new Set()).add(`${name} ${version}`),
  );
}

/**
 * Whether a process has been another engine than {@link engineVersion} says. That happens when it
 * is replaced where its command does not show it, as behind a script or on the PATH.
 */
export function hasRunAnotherVersion(launch: Launch): boolean {
  const { name, version } = engineVersion(launch);
  const seen = [...(seenRunning.get(launch.engineFiles) ?? [])];
  return seen.some((running) => running !== `${name} ${version}`);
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
