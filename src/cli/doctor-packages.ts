// What doctor has to say of the packages that a project's tools load.

import { relative } from 'node:path';
import { nodeSassEngines } from '../node-sass/engine';
import { NODE_SASS_RELEASES } from '../node-sass/version';
import type { Finding } from './doctor';
import type { Copy } from './installed-packages';
import { findCopies } from './installed-packages';
import { accepts, demandsOf, howToPack, versionFor } from './node-sass-version';

/** The package of ours that belongs under each name. */
const REPLACEMENTS = new Map([
  ['sass', 'sasswire'],
  ['sass-embedded', 'sasswire'],
  ['node-sass', 'sasswire-node-sass'],
]);

const MAX_USERS_SHOWN = 5;

export function checkPackages(): Finding[] {
  if (process.versions.pnp) {
    const summary = "Plug'n'Play has no node_modules to look into.";
    const details = [...REPLACEMENTS.keys()].map((name) => `Run "yarn why ${name}".`);
    return [{ level: 'warning', summary, details }];
  }
  return [...findCopies(process.cwd(), [...REPLACEMENTS.keys()])].flatMap(([name, copies]) => {
    if (copies.length === 0) return { level: 'ok', summary: `${name}: not installed` };
    const isAliased = copies.some((copy) => copy.topLevel && copy.name === REPLACEMENTS.get(name));
    const findings = copies.map((copy) => checkCopy(name, copy, isAliased));
    return name === 'node-sass' ? [...findings, ...checkNodeSassVersion(copies)] : findings;
  });
}

/** Says which version to present, unless the one installed, or else the default, will do. */
function checkNodeSassVersion(copies: Copy[]): Finding[] {
  const demands = demandsOf(copies.flatMap(({ users }) => users));
  const ours = copies.find((copy) => copy.topLevel && copy.name === REPLACEMENTS.get('node-sass'));
  const presented = ours?.version ?? NODE_SASS_RELEASES[0];
  const unmet = demands.filter((demand) => !accepts(demand, presented));
  const needed = versionFor(demands);
  const isRefused = unmet.some(({ isStrict }) => isStrict);
  // Once installed, an override has settled the rest, or a nested original is reported.
  if (!isRefused && (ours || needed === presented)) return [];

  const level = ours ? 'problem' : 'warning';
  const details = (needed ? unmet : demands).map(
    ({ user, range }) => `${user.name} ${user.version} asks for ${range}`,
  );
  if (needed === undefined) {
    details.push('Upgrade the tools that ask for an old one.');
    return [{ level, summary: 'node-sass: no version suits all its users', details }];
  }
  details.push(howToPack(needed));
  const summary = `node-sass: this project needs sasswire-node-sass ${needed}, not ${presented}`;
  return [{ level, summary, details }];
}

function checkCopy(name: string, copy: Copy, isAliased: boolean): Finding {
  const ours = REPLACEMENTS.get(name)!;
  const what = `${copy.name} ${copy.version} at ${relative('.', copy.directory) || '.'}`;
  const users = copy.users.map((user) => `${user.name} ${user.version}`);
  const more = users.splice(MAX_USERS_SHOWN).length;
  const details = users.length
    ? [`Used by ${users.join(', ')}${more ? ` and ${more} more` : ''}`]
    : [];
  if (name === 'node-sass' && copy.name === ours && !process.env.SASS_ENGINE) {
    details.push(`It tries these engines in turn: ${(nodeSassEngines() as string[]).join(', ')}.`);
  }
  if (copy.name === ours) return { level: 'ok', summary: `${name}: ${what}`, details };

  const install = `Run "npm install --save-dev ${name}@<tarball of ${ours}>".`;
  if ([...REPLACEMENTS.values()].includes(copy.name)) {
    details.push(`This name needs ${ours}. ${install}`);
    return { level: 'problem', summary: `${name}: the wrong package, ${what}`, details };
  }
  if (!isAliased) details.push(install);
  if (!copy.topLevel) {
    details.push(
      `Add "overrides": {"${name}": "$${name}"} to package.json (with pnpm, inside "pnpm").`,
      'Then install again; with npm, first delete node_modules and package-lock.json.',
    );
  }
  return {
    // With an alias, the project means to use us, and some of its tools do not.
    level: isAliased ? 'problem' : 'warning',
    summary: `${name}: ${copy.topLevel ? 'the' : 'a nested'} original, ${what}`,
    details,
  };
}
