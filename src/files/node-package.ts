import { dirname, extname, join, posix } from 'node:path';
import type { FileTree } from './lookup';
import { importOnlyName, resolveImport, STYLESHEET_EXTENSIONS } from './lookup';
import { escapePath } from './urls';

export interface PackageTree extends FileTree {
  read(path: string): string;
}

type Json = Record<string, unknown>;

interface Package {
  name: string;
  root: string;
  tree: PackageTree;
}

const CONDITIONS = ['sass', 'style', 'default'];

/** Finds the file that a `pkg:` URL names, by the rules of Sass's Node package importer. */
export function resolvePackageUrl(
  url: string,
  fromDirectory: string,
  fromImport: boolean,
  tree: PackageTree,
): string | undefined {
  const [name, subpath] = parsePackageUrl(url);
  if (/^\.|[\\%]|^@[^/]*$/.test(name)) return undefined;
  const root = findRoot(name, fromDirectory, tree);
  if (root === undefined) return undefined;

  const manifest = readManifest({ name, root, tree });
  const named =
    exportedFile({ name, root, tree }, manifest.exports, subpath) ??
    (subpath ? undefined : mainFile(root, manifest));
  if (named === undefined) return resolveImport(join(root, subpath || 'index'), fromImport, tree);
  if (!isStylesheet(named)) {
    throw new Error(
      `The export for '${subpath || 'root'}' in '${name}' resolved to '${named}', ` +
        "which is not a '.scss', '.sass', or '.css' file.",
    );
  }
  const importOnly = importOnlyName(named);
  return fromImport && tree.kindOf(importOnly) === 'file' ? importOnly : named;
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

function findRoot(name: string, directory: string, tree: FileTree): string | undefined {
  const root = join(directory, 'node_modules', name);
  if (tree.kindOf(root) === 'directory') return root;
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

function mainFile(root: string, manifest: Json): string | undefined {
  const main = [manifest.sass, manifest.style].find(isStylesheet) as string | undefined;
  return main && join(root, main);
}

function exportedFile(pkg: Package, exports: unknown, subpath: string): string | undefined {
  if (exports == null) return undefined;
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
    const path = join(pkg.root, decodeURIComponent(target.replace('*', () => star ?? '*')));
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
