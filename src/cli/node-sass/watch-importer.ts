import { basename, dirname, resolve } from 'node:path';
import { disk } from '../../files/lookup';
import type { Options } from '../../node-sass/options';
import { keepsItsTree } from '../../watch/conditions';
import type { BuildContext } from '../../watch/watched-entry';
import { loadModule } from '../load-module';
import type { Flags } from './flags';

/** The part of a URL from its first name with a wildcard on. */
const GLOB = /(?:^|[\\/])[^\\/]*[*?[{][^]*/;

/**
 * An importer may list folders, as for `@import "parts/*"`, and we cannot see it do so. This guesses
 * the folders from the URLs that it is asked for, so that a new stylesheet in them leads to a build.
 */
export class ImporterSearches {
  private readonly importers: unknown[];
  private readonly includePaths: string[];

  /** `directory` is the one that the command watches, if it watches one. */
  constructor(
    flags: Flags,
    private readonly directory: string | undefined,
  ) {
    this.importers = [loadModule(flags.importer!, '--importer') ?? []].flat();
    this.includePaths = flags.includePaths.map((path) => resolve(path));
  }

  /** The user's importers, after one that notes the folders and passes. */
  optionsFor({ searches }: BuildContext): Options {
    const noted = new Set<string>();
    const listen = (url: string, prev: string): null => {
      for (const folder of this.foldersFor(url, prev)) {
        if (!noted.has(folder)) searches(keepsItsTree(folder, isOwnFolder));
        noted.add(folder);
      }
      return null;
    };
    return { importer: [listen, ...this.importers] as Options['importer'] };
  }

  private foldersFor(url: string, prev: string): string[] {
    const bases = [dirname(resolve(prev)), ...this.includePaths];
    const folders = bases.map((base) => resolve(base, url.replace(GLOB, '')));
    const present = folders.filter((folder) => disk.kindOf(folder) === 'directory');
    if (!GLOB.test(url)) return present;
    // A glob that leads to no folder may begin with an alias that only the importer knows.
    return present.length > 0 ? folders : [...folders, this.directory ?? bases[0]];
  }
}

function isOwnFolder(folder: string): boolean {
  return basename(folder) !== 'node_modules';
}
