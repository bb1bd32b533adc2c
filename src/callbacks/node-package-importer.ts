import { realpathSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { recognizeInCopies } from '../util/copies';

/** A plain property under a shared symbol survives deep clones of the options, as gulp-sass makes. */
const DIRECTORY = Symbol.for('sasswire.NodePackageImporter.directory');

/** Loads `pkg:` URLs from `node_modules`, by the `sass` and `style` entries of a package. */
export class NodePackageImporter {
  /** Keeps other objects from passing for one. */
  declare private readonly brand: true;

  /**
   * @param entryPointDirectory Where to start looking for loads that come from no file on disk.
   * Defaults to the folder of the program's main script.
   */
  constructor(entryPointDirectory?: string) {
    Object.assign(this, { [DIRECTORY]: resolve(entryPointDirectory ?? mainDirectory()) });
  }
}

recognizeInCopies(NodePackageImporter, 'NodePackageImporter');

/** The directory of a {@link NodePackageImporter}, or `undefined` for anything else. */
export function packageDirectoryOf(importer: object): string | undefined {
  return (importer as { [DIRECTORY]?: string })[DIRECTORY];
}

function mainDirectory(): string {
  const commonJsMain = typeof require === 'function' ? require.main?.filename : undefined;
  const script = commonJsMain ?? process.argv[1];
  if (!script) {
    throw new Error(
      'NodePackageImporter cannot determine an entry point, as the program has no main script. ' +
        'Pass it a directory.',
    );
  }
  try {
    return dirname(realpathSync(script));
  } catch {
    return dirname(script);
  }
}
