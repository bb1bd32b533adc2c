// Finds which copy of a package each part of a project would load.

import { existsSync, readdirSync, readFileSync, realpathSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';

const DEPENDENCY_FIELDS = ['dependencies', 'optionalDependencies', 'peerDependencies'] as const;

type Manifest = { name?: string; version?: string } & {
  [field in (typeof DEPENDENCY_FIELDS)[number]]?: object;
};

export interface Package {
  directory: string;
  /** From its manifest, which an alias does not change. */
  name: string;
  version: string;
  dependencies: Map<string, { range: string; isPeer: boolean }>;
}

export interface Copy extends Package {
  /** Whether it is what the project's own code gets. */
  topLevel: boolean;
  /** The packages that get it. */
  users: Package[];
}

/**
 * The copies that each of `names` resolves to, from the project and from any of its packages. It
 * follows links and dependencies as Node does, so npm's layout and pnpm's are alike to it.
 */
export function findCopies(project: string, names: string[]): Map<string, Copy[]> {
  const packages = reachablePackages(project);
  return new Map(names.map((name) => [name, copiesOf(name, project, packages)]));
}

function copiesOf(name: string, project: string, packages: Map<string, Package>): Copy[] {
  const copies = new Map<string, Copy>();
  const topLevel = locate(name, project);
  const note = (directory: string | undefined): Copy | undefined => {
    if (directory === undefined) return undefined;
    if (!copies.has(directory)) {
      const found = packages.get(directory) ?? packageAt(directory);
      copies.set(directory, { ...found, topLevel: directory === topLevel, users: [] });
    }
    return copies.get(directory);
  };
  note(topLevel);
  for (const user of packages.values()) {
    const nested = join(user.directory, 'node_modules', name);
    if (user.dependencies.has(name) || existsSync(nested)) {
      note(locate(name, user.directory))?.users.push(user);
    }
  }
  return [...copies.values()];
}

function reachablePackages(project: string): Map<string, Package> {
  const packages = new Map<string, Package>();
  const add = (name: string, from: string): void => {
    const directory = locate(name, from);
    if (directory && !packages.has(directory)) packages.set(directory, packageAt(directory));
  };
  for (const folder of searchPath(project)) for (const name of namesIn(folder)) add(name, project);
  // This loop also visits what it adds.
  for (const { directory, dependencies } of packages.values()) {
    const nested = namesIn(join(directory, 'node_modules'));
    for (const name of [...dependencies.keys(), ...nested]) add(name, directory);
  }
  return packages;
}

/** Not `require.resolve`, which cannot find a package that exports neither main nor manifest. */
function locate(name: string, from: string): string | undefined {
  const folder = searchPath(from).find((path) => existsSync(join(path, name, 'package.json')));
  return folder && realpathSync(join(folder, name));
}

function searchPath(directory: string): string[] {
  const own = basename(directory) === 'node_modules' ? [] : [join(directory, 'node_modules')];
  return dirname(directory) === directory ? own : [...own, ...searchPath(dirname(directory))];
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder).flatMap((name) =>
      name.startsWith('@') ? namesIn(join(folder, name)).map((inner) => `${name}/${inner}`) : name,
    );
  } catch {
    return [];
  }
}

function packageAt(directory: string): Package {
  let manifest: Manifest = {};
  try {
    const text = readFileSync(join(directory, 'package.json'), 'utf8');
    manifest = { ...(JSON.parse(text.trimStart()) as Manifest) };
  } catch {
    // One broken package must not hide the state of the others.
  }
  return {
    directory,
    name: manifest.name ?? basename(directory),
    version: manifest.version ?? '(no version)',
    dependencies: dependenciesIn(manifest),
  };
}

function dependenciesIn(manifest: Manifest): Package['dependencies'] {
  const dependencies: Package['dependencies'] = new Map();
  for (const field of DEPENDENCY_FIELDS) {
    for (const [name, range] of Object.entries(manifest[field] ?? {})) {
      dependencies.set(name, { range: String(range), isPeer: field === 'peerDependencies' });
    }
  }
  // sass-loader 7 declares no peer, but refuses any other version in `info`.
  if (manifest.name === 'sass-loader' && /^7\./.test(String(manifest.version))) {
    dependencies.set('node-sass', { range: '^4.0.0', isPeer: true });
  }
  return dependencies;
}
