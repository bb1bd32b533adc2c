import { posix } from 'node:path';
import { inspect } from 'node:util';
import type { Call } from '../api/host';
import type { Importer } from '../callbacks/importer-types';
import { loadSourceOf } from '../callbacks/importers';
import type { Options } from '../compilation/options';
import { listOption } from '../compilation/request';
import type { CompileResult } from '../compilation/result';
import { resultOf } from '../compilation/result';
import type { FileTree, PathKind } from '../files/lookup';
import { resolveImport, syntaxOf } from '../files/lookup';
import { urlPath } from '../files/relative-urls';
import { escapePath, schemeOf } from '../files/urls';
import { CompilerError } from '../util/compiler-error';
import { digest } from '../util/digest';

/** Stylesheets held in memory. Their URLs are `bundle:/` and the path. */
export interface FileBundle {
  /** The path in `files` of the stylesheet to compile. */
  entry: string;
  /** The text of each stylesheet, by its relative path with `/` between folders. */
  files: Record<string, string> | ReadonlyMap<string, string>;
}

/** The options for compiling a {@link FileBundle}. */
export interface BundleOptions extends Omit<Options<'async'>, 'importers' | 'loadPaths'> {
  /** Asked for what the bundle lacks. Kinds of importer that open the disk are refused. */
  importers?: Importer<'async'>[];
  /** Folders of the bundle to search, such as `'.'` or `'vendor'`. */
  loadPaths?: string[];
}

const MAX_FILES = 10_000;
const MAX_BYTES = 64 * 2 ** 20;
const MAX_PATH_LENGTH = 1024;

const SCHEME = 'bundle';

/** A checked copy of a user's bundle. Throws if that is malformed or over the limits. */
export class Bundle implements FileTree {
  readonly entry: string;
  /** By normalised path, in order. */
  readonly files: Map<string, string>;
  /** The keys of `files`, for a binary search. */
  private readonly paths: string[];

  constructor(bundle: FileBundle) {
    this.files = checkFiles((bundle as FileBundle | undefined)?.files);
    this.entry = checkPath(bundle.entry, 'The entry');
    if (!this.files.has(this.entry)) {
      throw new TypeError(`The entry ${inspect(bundle.entry)} is not among the bundle's files.`);
    }
    this.paths = [...this.files.keys()];
  }

  /** A call that can load nothing but these files: the compiler is given no way to the disk. */
  call(options: BundleOptions): Call<CompileResult> {
    const others = options.importers ?? [];
    if (!Array.isArray(others) || others.some((other) => loadSourceOf(other).kind !== 'importer')) {
      throw new TypeError('A bundle takes only importers with canonicalize() and load().');
    }
    const loadPaths = listOption(options.loadPaths, 'loadPaths').map((path) =>
      checkPath(path, 'A load path'),
    );
    return {
      input: { source: this.files.get(this.entry)! },
      options: {
        ...options,
        url: urlOf(this.entry),
        syntax: syntaxOf(this.entry),
        importer: this.importer([]),
        importers: [...others, this.importer(loadPaths)],
        loadPaths: [],
      },
      loadRules: {
        sealed: true,
        ignoresSassPath: true,
        importerDigest:
          others.length > 0 ? undefined : () => digest(JSON.stringify([loadPaths, ...this.files])),
      },
      finish: resultOf,
    };
  }

  kindOf(path: string): PathKind {
    const name = this.describe(path);
    return this.files.has(name) ? 'file' : this.hasFolder(name) ? 'directory' : 'missing';
  }

  /** The lookup rules join paths in the way of the platform. */
  describe(path: string): string {
    return path.replaceAll('\\', '/');
  }

  /** A set of all folders would be quadratic in the length of a path, so this searches the files. */
  private hasFolder(name: string): boolean {
    const prefix = `${name}/`;
    let [low, high] = [0, this.paths.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.paths[middle] < prefix) low = middle + 1;
      else high = middle;
    }
    return name === '.' || (this.paths.at(low)?.startsWith(prefix) ?? false);
  }

  private importer(loadPaths: string[]): Importer<'async'> {
    return {
      canonicalize: (url, { fromImport }) => {
        const scheme = schemeOf(url);
        if (scheme && scheme !== SCHEME) return null;
        for (const folder of scheme || url.startsWith('/') ? ['.'] : loadPaths) {
          // As on a disk, `..` leads nowhere from a folder that is not there.
          if (url.startsWith('../') && !this.hasFolder(posix.join(folder, '.'))) continue;
          const path = resolveImport(posix.join(folder, pathIn(url)), fromImport, this);
          if (path !== undefined) return urlOf(this.describe(path));
        }
        return null;
      },
      load: (url) => {
        const path = pathIn(url.href);
        return { contents: this.files.get(path)!, syntax: syntaxOf(path), sourceMapUrl: url };
      },
    };
  }
}

function urlOf(path: string): URL {
  return new URL(`${SCHEME}:/${escapePath(path)}`);
}

function pathIn(url: string): string {
  return decodeURIComponent(urlPath(url).replace(/^\/+/, ''));
}

function checkFiles(files: unknown): Map<string, string> {
  if (typeof files !== 'object' || files === null || Array.isArray(files)) {
    throw new TypeError(`A bundle's files must map paths to text, not be ${inspect(files)}.`);
  }
  const entries =
    Symbol.iterator in files ? [...(files as Map<unknown, unknown>)] : Object.entries(files);
  if (entries.length > MAX_FILES) throw overLimit(`${entries.length} files`, MAX_FILES);

  const checked = new Map<string, string>();
  let bytes = 0;
  for (const [name, text] of entries) {
    const path = checkPath(name, 'The path of a file');
    if (typeof text !== 'string') throw new TypeError(`The contents of ${path} must be a string.`);
    if (checked.has(path)) throw new TypeError(`The bundle has two files with the path ${path}.`);
    checked.set(path, text);
    bytes += Buffer.byteLength(text);
  }
  if (bytes > MAX_BYTES) throw overLimit(`${bytes} bytes`, MAX_BYTES);
  return new Map([...checked].sort(([a], [b]) => (a < b ? -1 : 1)));
}

function checkPath(path: unknown, what: string): string {
  const normal = typeof path === 'string' && path ? normalize(path) : '/';
  if (/^\/|^\.\.(\/|$)|[\\\0\p{Surrogate}]/u.test(normal) || normal.length > MAX_PATH_LENGTH) {
    throw new TypeError(
      `${what} must be a relative path inside the bundle, with / between folders and at most ` +
        `${MAX_PATH_LENGTH} characters, not ${inspect(path, { maxStringLength: 200 })}.`,
    );
  }
  return normal;
}

/** Like `posix.normalize`, which takes quadratic time on a path with many `..` in it. */
function normalize(path: string): string {
  if (!/(?:^|\/)\.{1,2}(?:\/|$)|\/\//.test(path) || path.startsWith('/')) return path;
  const names: string[] = [];
  for (const name of path.split('/')) {
    if (name === '..' && names.length > 0 && names.at(-1) !== '..') names.pop();
    else if (name !== '.' && name !== '') names.push(name);
  }
  return (names.join('/') || '.') + (path.endsWith('/') ? '/' : '');
}

function overLimit(amount: string, limit: number): CompilerError {
  return new CompilerError(
    'LIMIT_EXCEEDED',
    `The bundle has ${amount}, over the limit of ${limit}.`,
  );
}
