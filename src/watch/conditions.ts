import type { Dirent } from 'node:fs';
import { readdirSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { DiskFacts } from '../files/disk-facts';
import { factsHold } from '../files/disk-facts';
import { disk, pathInside } from '../files/lookup';

/** Something that is true of one path. When it no longer is, a build is out of date. */
export interface Condition {
  path: string;
  /** Two conditions on a path with the same claim are checked as one. */
  claim: string;
  /** Whether it is about the names in a folder. */
  isListing?: boolean;
  holds(): boolean;
}

const NO_FACTS: DiskFacts = { read: [], present: [], missing: [] };

/** A condition for each of the facts. */
export function conditionsOf({ read, present, missing, spelled = [] }: DiskFacts): Condition[] {
  const hasKind = (path: string, claim: string): Condition => ({
    path,
    claim,
    holds: () => disk.kindOf(path) === claim,
  });
  const fromFact = (topic: 'read' | 'spelled', fact: [string, string]): Condition => ({
    path: fact[0],
    claim: `${topic} ${fact[1]}`,
    holds: () => factsHold({ ...NO_FACTS, [topic]: [fact] }),
  });
  return [
    ...read.map((fact) => fromFact('read', fact)),
    ...spelled.map((fact) => fromFact('spelled', fact)),
    ...present.map(([path, kind]) => hasKind(path, kind)),
    ...missing.flatMap(([folder, names]) =>
      names.map((name) => hasKind(pathInside(folder, name), 'missing')),
    ),
  ];
}

/** That a file is not saved again, even unchanged, and keeps its permissions. */
export function staysUntouched(path: string): Condition {
  return staysAsItIs(path, 'saved', () => {
    const { mtimeMs, ino, mode, uid, gid } = statSync(path);
    return `${mtimeMs} ${ino} ${mode} ${uid} ${gid}`;
  });
}

/** That no stylesheet or subfolder comes into a folder, or leaves it. */
export function keepsItsStylesheets(folder: string): Condition {
  const names = (): string[] => stylesheetsAndFolders(folder).map(({ name }) => name);
  return { ...staysAsItIs(folder, 'lists', () => names().sort().join('/')), isListing: true };
}

/** The same for every folder below one, hidden ones apart. `enters` may leave out more. */
export function keepsItsTree(
  folder: string,
  enters: (subfolder: string, isLink: boolean) => boolean,
  seen = new Set<string>(),
): Condition[] {
  const conditions = [keepsItsStylesheets(folder)];
  try {
    // Links can lead back to a folder that has been walked.
    const real = realpathSync(folder);
    if (seen.has(real)) return conditions;
    seen.add(real);
    for (const child of stylesheetsAndFolders(folder)) {
      const [path, isLink] = [join(folder, child.name), child.isSymbolicLink()];
      if (isLink) conditions.push(staysAsItIs(path, 'leads to', () => disk.kindOf(path)));
      if (child.isFile() || disk.kindOf(path) !== 'directory' || !enters(path, isLink)) continue;
      for (const condition of keepsItsTree(path, enters, seen)) conditions.push(condition);
    }
  } catch {
    // The folder is missing or unreadable, and its first condition says so.
  }
  return conditions;
}

export function isStylesheetName(name: string): boolean {
  return /\.(?:s[ac]|c)ss$/i.test(name);
}

function stylesheetsAndFolders(folder: string): Dirent[] {
  return readdirSync(folder, { withFileTypes: true }).filter(
    (child) => !child.name.startsWith('.') && (!child.isFile() || isStylesheetName(child.name)),
  );
}

function staysAsItIs(path: string, topic: string, look: () => string): Condition {
  const describe = (): string => {
    try {
      return `${topic} ${look()}`;
    } catch {
      return `${topic} /nothing`;
    }
  };
  const claim = describe();
  return { path, claim, holds: () => describe() === claim };
}
