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
import { dartCall } from '../node-sass/on-dart';
import { libsassCall } from '../node-sass/on-libsass';
import type { Options } from '../node-sass/options';
import { contextOf } from '../node-sass/options';
import { resolveEngine } from '../process/engine';
import { engineVersion } from '../process/engine-version';
import { launchFor } from '../process/launch';
import type { EngineInfo } from './report';

export type ProjectOptions = Pick<Options, 'includePaths' | 'importer' | 'functions' | 'precision'>;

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
  constructor(
    private readonly host: AsyncHost,
    /** `libsass`, `dart` or the path of an executable. */
    readonly choice: string,
    private readonly options: ProjectOptions,
  ) {}

  /** Rejects if the engine cannot run. */
  async identify(): Promise<EngineInfo> {
    const engine = this.choice;
    await this.host.call({ input: { source: '' }, options: { engine }, finish() {} });
    try {
      const { name, version } = engineVersion(launchFor(resolveEngine(engine)));
      return { engine, name, version };
    } catch {
      // The protocol does not oblige an engine to have the flag `--version`.
      return { engine, name: engine, version: '' };
    }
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
      const call = libsassCall(options, callbacks);
      return { ...call, options: { ...call.options, engine: this.choice, logger: Logger.silent } };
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
