import { dirname, extname, join, posix, resolve, sep } from 'node:path';
import type { StylesheetTree } from './filesystem-importer';
import { doubtIfDenied } from './filesystem-importer';
import { importOnlyName, resolveImport, STYLESHEET_EXTENSIONS } from './lookup';
import { escapePath } from './urls';

export interface PackageTree extends StylesheetTree {
  read(path: string): string;
}

type Json = Record<string, unknown>;

interface Package {
  name: string;
  root: string;
  tree: PackageTree;
}

const CONDITIONS = ['sass', 'style', 'default'];

/**
 * What keeps a path from meaning the same as a URL and on the disk: a delimiter, an escape other than
 * that of a space or of a letter beyond ASCII, or a segment that is empty, `.` or `..`.
 */
const ODD_PATH = /[?#:\\\0]|%(?!20|[89a-f][\da-f])|(^|\/)\.{0,2}(\/|$)/i;

/**
 * The canonical path of the file that a `pkg:` URL names, by the rules of Dart Sass's Node package
 * importer. Throws where that does, in other words.
 */
export function resolvePackageUrl(
  url: string,
  fromDirectory: string,
  fromImport: boolean,
  tree: PackageTree,
): string | undefined {
  const [name, subpath] = parsePackageUrl(url);
  if (ODD_PATH.test(url.slice('pkg:'.length)) || !/^[\w@./~+-]+$/.test(name)) {
    tree.doubt?.(`${url} is an unusual pkg: URL`);
  }
  if (/^\.|[\\%]|^@[^/]*$/.test(name)) return undefined;
  const root = findRoot(name, fromDirectory, tree);
  if (root === undefined) return undefined;

  const pkg = { name, root, tree };
  const manifest = readManifest(pkg);
  const named =
    exportedFile(pkg, manifest.exports, subpath) ?? (subpath ? undefined : mainFile(pkg, manifest));
  if (named === undefined) {
    const found = resolveImport(join(root, subpath || 'index'), fromImport, tree);
    return found && (subpath ? tree.canonical(found) : foldCase(found));
  }
  if (!isStylesheet(named)) {
    throw new Error(
      `The export for '${subpath || 'root'}' in '${name}' resolved to '${named}', ` +
        "which is not a '.scss', '.sass', or '.css' file.",
    );
  }
  const importOnly = importOnlyName(named);
  return foldCase(fromImport && tree.kindOf(importOnly) === 'file' ? importOnly : named);
}

/** On Windows, Dart Sass spells in lower case the files that a package itself names. */
function foldCase(path: string): string {
  return sep === '/' ? path : path.toLowerCase();
}

function parsePackageUrl(url: string): [name: string, subpath: string] {
  const path = url.slice('pkg:'.length);
  const refuse = (rule: string): never => {
    throw new Error(`A pkg: URL${rule}.`);
  };
  if (path.startsWith('//')) refuse(' must not have a host, port, username or password');
  if (path.startsWith('/')) refuse("'s path must not begin with /");
  if (/^($|[?#])/.test(path)) refuse(' must not have an empty path');
  if (/[?#]/.test(path)) refuse(' must not have a query or fragment');
  const segments = path.split('/').filter(Boolean).map(decodeURIComponent);
  const name = segments.splice(0, segments[0].startsWith('@') ? 2 : 1);
  return [name.join('/'), segments.join('/')];
}

function findRoot(name: string, directory: string, tree: PackageTree): string | undefined {
  const root = join(directory, 'node_modules', name);
  if (tree.kindOf(root) === 'directory') return root;
  doubtIfDenied(root, tree);
  return dirname(directory) === directory ? undefined : findRoot(name, dirname(directory), tree);
}

function readManifest({ name, root, tree }: Package): Json {
  const path = join(root, 'package.json');
  const text = tree.read(path);
  try {
    const manifest: unknown = JSON.parse(text);
    if (!isObject(manifest)) throw new Error('it holds no object');
    return manifest;
  } catch (cause) {
    throw new Error(`Failed to parse ${path} for "pkg:${name}": ${String(cause)}`, { cause });
  }
}

function mainFile(pkg: Package, manifest: Json): string | undefined {
  const main = [manifest.sass, manifest.style].find(isStylesheet) as string | undefined;
  if (main === undefined) return undefined;
  doubtIfOdd(pkg, main);
  return resolve(pkg.root, main);
}

function doubtIfOdd({ name, tree }: Package, path: string): void {
  if (!ODD_PATH.test(path.replace(/^\.\//, ''))) return;
  tree.doubt?.(`the package.json of ${name} has the unusual path "${path}"`);
}

function exportedFile(pkg: Package, exports: unknown, subpath: string): string | undefined {
  // Unlike Node, Dart Sass passes over a list at the top level.
  if (typeof exports !== 'string' && !isObject(exports)) return undefined;
  const keys = isObject(exports) ? Object.keys(exports) : [];
  const pathKeys = keys.filter((key) => key.startsWith('.'));
  if (pathKeys.length > 0 && pathKeys.length < keys.length) {
    throw new Error(`\`exports\` in ${pkg.name} can not have both conditions and paths.`);
  }
  const byPath = pathKeys.length > 0 ? (exports as Json) : { '.': exports };

  const groups = [subpath ? spellings(subpath) : ['.']];
  if (!posix.extname(subpath)) groups.push(spellings(posix.join(subpath, 'index')));
  for (const group of groups) {
    const files = new Set(group.flatMap((key) => matchKey(pkg, byPath, key) ?? []));
    if (files.size === 1) return [...files][0];
    if (files.size > 1) {
      throw new Error(
        `${subpath || 'root'} in ${pkg.name} has multiple potential resolutions:\n` +
          [...files].join('\n'),
      );
    }
  }
  return undefined;
}

/** The keys of `exports` under which a stylesheet may stand. */
function spellings(subpath: string): string[] {
  const suffixes = isStylesheet(subpath) ? [''] : ['', ...STYLESHEET_EXTENSIONS];
  const { dir, base } = posix.parse(subpath);
  const stems = base.startsWith('_') ? [subpath] : [subpath, posix.join(dir, `_${base}`)];
  return stems.flatMap((stem) => suffixes.map((suffix) => `./${escapePath(stem)}${suffix}`));
}

function matchKey(pkg: Package, byPath: Json, key: string): string | undefined {
  if (byPath[key] != null && !key.includes('*')) return followTarget(pkg, byPath[key]);
  const [best] = Object.keys(byPath)
    .map((pattern) => ({ pattern, parts: pattern.split('*') }))
    .filter(({ pattern, parts }) => parts.length === 2 && byPath[pattern] != null)
    .filter(({ parts }) => key.startsWith(parts[0]) && key.endsWith(parts[1]))
    .filter(({ pattern }) => key.length >= pattern.length)
    .sort((a, b) => b.parts[0].length - a.parts[0].length || b.pattern.length - a.pattern.length);
  if (!best) return undefined;
  const star = key.slice(best.parts[0].length, key.length - best.parts[1].length);
  return followTarget(pkg, byPath[best.pattern], star);
}

function followTarget(pkg: Package, target: unknown, star?: string): string | undefined {
  if (typeof target === 'string') {
    if (!target.startsWith('./')) {
      throw new Error(`Export '${target}' must be relative to the package root, ${pkg.root}.`);
    }
    const url = target.replace('*', () => star ?? '*');
    doubtIfOdd(pkg, url);
    const path = join(pkg.root, decodeURIComponent(url.replace(/[?#][^]*/, '')));
    return star === undefined || pkg.tree.kindOf(path) === 'file' ? path : undefined;
  }
  if (target === null) return undefined;
  if (typeof target !== 'object') throw new Error(`Invalid 'exports' value in ${pkg.root}.`);
  for (const [condition, choice] of Object.entries(target)) {
    if (!Array.isArray(target) && !CONDITIONS.includes(condition)) continue;
    const path = followTarget(pkg, choice, star);
    if (path !== undefined) return path;
  }
  return undefined;
}

function isStylesheet(path: unknown): boolean {
  return typeof path === 'string' && STYLESHEET_EXTENSIONS.includes(extname(path));
}

function isObject(value: unknown): value is Json {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
