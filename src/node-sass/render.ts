import { sharedAsyncHost, sharedSyncHost } from '../api/compile';
import type { Call } from '../api/host';
import { isLibsassEngine } from '../files/libsass-library';
import { deliver } from '../legacy/callbacks';
import { asLegacyException } from '../legacy/errors';
import type { Output } from '../legacy/modern-call';
import type { LegacyException, LegacyResult } from '../legacy/options';
import { legacyResult } from '../legacy/result';
import type { PromiseOr } from '../util/promise-or';
import { andThen, orElse } from '../util/promise-or';
import type { Callbacks } from './callbacks';
import { callbacksOf } from './callbacks';
import { onBestEngine } from './engine';
import { nodeSassError } from './errors';
import { dartCall } from './on-dart';
import { libsassCall } from './on-libsass';
import type { Context, Options, SassRenderCallback } from './options';
import { contextOf } from './options';

const NO_INPUT = 'No input specified: provide a file name or a source string to process';

/** Compiles `data` or `file`, and throws if that fails. */
export function renderSync(options: Options): LegacyResult {
  const context = contextOf(options, undefined);
  const host = sharedSyncHost();
  return run(context, callbacksOf(context, true), (call) => host.call(call)) as LegacyResult;
}

/** Compiles `data` or `file`, and calls `callback` once. Throws if the options are malformed. */
export function render(options: Options, callback?: SassRenderCallback): void {
  const context = contextOf(options, callback);
  deliver<LegacyResult, LegacyException>(renderInContext(context), (error, result) => {
    // Importers may have wrapped it.
    context.callback?.call(context, error, result!);
  });
}

/** @internal `adapt` may change each call before it is made. */
export function renderInContext(
  context: Context,
  adapt = (call: Call<Output>): Call<Output> => call,
): Promise<LegacyResult> {
  const callbacks = callbacksOf(context, false);
  const compile = (call: Call<Output>): Promise<Output> => sharedAsyncHost().call(adapt(call));
  return new Promise((resolve) => resolve(run(context, callbacks, compile)));
}

function run(
  context: Context,
  callbacks: Callbacks,
  compile: (call: Call<Output>) => PromiseOr<Output>,
): PromiseOr<LegacyResult> {
  // What the callbacks do to their copy has no effect on the render.
  const options = { ...context.options };
  const { stats } = options.result;
  if (!options.data && !options.file) throw nodeSassError({ status: 3, message: NO_INPUT });

  const output = orElse(
    () =>
      onBestEngine(options.engine, (engine) =>
        compile(
          isLibsassEngine(engine)
            ? libsassCall(options, callbacks, engine)
            : dartCall(options, callbacks, engine),
        ),
      ),
    (error) => {
      throw asLegacyException(error);
    },
  );
  return andThen(output, (finished) => {
    const result = legacyResult(finished, stats);
    // Importers leave notes for the caller in the stats.
    return { ...result, stats: Object.assign(stats, result.stats) };
  });
}
