// Compiles an entry on one of the two engines. Both follow node-sass's rules for importers, functions
// and load paths, so that whatever differs comes from the engine.

import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { AsyncHost } from '../api/async-host';
import type { Call } from '../api/host';
import type { LoggerWarnOptions } from '../callbacks/logger';
import { Logger } from '../callbacks/logger';
import { isLibsassEngine } from '../files/libsass-library';
import type { Output } from '../legacy/modern-call';
import type { LegacyException } from '../legacy/options';
import { callbacksOf } from '../node-sass/callbacks';
import { onBestEngine } from '../node-sass/engine';
import { dartCall } from '../node-sass/on-dart';
import { libsassCall } from '../node-sass/on-libsass';
import type { Options } from '../node-sass/options';
import { contextOf } from '../node-sass/options';
import type { EngineChoice } from '../process/engine';
import { resolveEngine } from '../process/engine';
import { engineVersion } from '../process/engine-version';
import { launchFor } from '../process/launch';
import type { EngineInfo } from './report';

const DART_PRECISION = 10;

export interface ProjectOptions extends Pick<Options, 'includePaths' | 'importer' | 'functions'> {
  precision: number;
}

export interface DeprecationWarning {
  id: string;
  /** An absolute path, or the name that an importer gave. */
  file?: string;
  offset?: number;
}

export type Outcome = { warnings: DeprecationWarning[] } & (
  { output: Output; error?: undefined } | { error: Partial<LegacyException> }
);

export class Engine {
  private constructor(
    private readonly host: AsyncHost,
    private readonly choice: EngineChoice,
    readonly info: EngineInfo,
    private readonly options: ProjectOptions,
  ) {}

  /**
   * `given` is `libsass`, `dart` or the path of an executable. `libsass` is the same LibSass that a
   * node-sass render gets. Rejects if the engine cannot run.
   */
  static async start(host: AsyncHost, given: string, options: ProjectOptions): Promise<Engine> {
    const choice = await onBestEngine(given, (engine) =>
      host.call({ input: { source: '' }, options: { engine }, finish: () => engine }),
    );
    return new Engine(host, choice, infoOf(given, choice), options);
  }

  /** The digits that it writes after the decimal point. */
  get precision(): number {
    return isLibsassEngine(this.choice) ? this.options.precision : DART_PRECISION;
  }

  async compile(file: string): Promise<Outcome> {
    const warnings: DeprecationWarning[] = [];
    try {
      return { output: await this.host.call(this.callFor(file, warnings)), warnings };
    } catch (error) {
      return { error: error instanceof Object ? error : { message: String(error) }, warnings };
    }
  }

  private callFor(file: string, warnings: DeprecationWarning[]): Call<Output> {
    const context = contextOf(
      {
        ...this.options,
        file,
        outputStyle: 'expanded',
        // No map is written. Its place makes the names in it relative to the current directory.
        sourceMap: resolve('compare.css.map'),
        sourceMapContents: true,
        omitSourceMapUrl: true,
      },
      undefined,
    );
    const options = { ...context.options };
    const callbacks = callbacksOf(context, false);
    if (isLibsassEngine(this.choice)) {
      const call = libsassCall(options, callbacks, this.choice);
      return { ...call, options: { ...call.options, logger: Logger.silent } };
    }

    const warn = (_message: string, details: LoggerWarnOptions): void => {
      if (!details.deprecation) return;
      const { url, start } = details.span ?? {};
      const file = url?.protocol === 'file:' ? fileURLToPath(url) : url?.href;
      warnings.push({ id: details.deprecationType.id, file, offset: start?.offset });
    };
    // node-sass's API would hide the deprecations, and round and lay out the CSS as LibSass does.
    return dartCall(options, callbacks, this.choice, (render) => ({
      ...render,
      modern: { ...render.modern, verbose: true, logger: { warn, debug() {} } },
      showsLog: undefined,
      edits: () => [],
    }));
  }
}

function infoOf(engine: string, choice: EngineChoice): EngineInfo {
  try {
    const { name, version } = engineVersion(launchFor(resolveEngine(choice)));
    return { engine, name, version };
  } catch {
    // The protocol does not oblige an engine to have the flag `--version`.
    return { engine, name: engine, version: '' };
  }
}
