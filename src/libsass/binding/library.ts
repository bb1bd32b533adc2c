// The LibSass that this process has loaded.

import type { Backend } from '../backends/backend';
import type { CApi, Pointer } from '../backends/c-api';

let loaded: Backend;

export function useBackend(chosen: Backend): void {
  loaded = chosen;
}

export function backend(): Backend {
  return loaded;
}

export function libsass(): CApi {
  return loaded.c;
}

/** Reads a `char **` that ends with NULL. */
export function readStrings(array: Pointer): string[] {
  const strings: string[] = [];
  for (let item; array !== 0 && (item = loaded.readPointer(array, strings.length));) {
    strings.push(loaded.readString(item));
  }
  return strings;
}

/** The file that LibSass would load for `url` from the first directory that has one, or ''. */
export function findInclude(url: string, directories: string[]): string {
  const c = libsass();
  const options = c.sass_make_options();
  for (const directory of directories) c.sass_option_push_include_path(options, directory);
  const found = c.sass_find_include(url, options);
  const path = loaded.readString(found);
  c.sass_free_memory(found);
  c.sass_delete_options(options);
  return path;
}
