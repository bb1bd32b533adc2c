// Plays the compiler's part of a recorded load to another call, to learn whether that loads the same.

import type { PromiseOr } from '../../util/promise-or';
import { andThen, isThenable } from '../../util/promise-or';
import type { Member } from '../member/member';
import type { Library, Shortcut, Step } from './library';

/**
 * Returns the first step to which the call's importers or files answer otherwise, if there is one.
 * Up to there, they have been asked just what the call's own run would ask.
 */
export async function replay(library: Library, member: Member): Promise<Step | undefined> {
  const depth = library.chain.length - 1;
  for (const step of library.steps) {
    member.departure.throwIfCancelled();
    if (step.type !== 'log') {
      const matches = matchesStep(step, member, depth);
      if (!(isThenable(matches) ? await matches : matches)) return step;
    } else {
      member.hearRecorded(step.event, depth);
    }
  }
  return undefined;
}

function matchesStep(
  step: Exclude<Step, { type: 'log' }>,
  member: Member,
  depth: number,
): PromiseOr<boolean> {
  const { loader, imports, mode } = member;
  const onSameDisk = (shortcut: Shortcut | undefined, importer: number): boolean =>
    shortcut !== undefined &&
    !shortcut.answer &&
    shortcut.directory === loader.directoryOf(importer);
  const trusted = mode === 'trust' && step.type !== 'entry' ? step.shortcut?.answer : undefined;

  if (step.type === 'load') {
    const { importer, sheet, shortcut } = step;
    if (onSameDisk(shortcut, importer)) return true;
    return andThen(loader.load(importer, sheet.url, sheet, trusted), (loaded) => loaded === sheet);
  }
  const lookup = step.type === 'entry' ? member.entryLookup(step.lookup, depth) : step.lookup;
  const found = imports.find(lookup, () =>
    step.type === 'lookup' && onSameDisk(step.shortcut, lookup.importer)
      ? step.shortcut!.finding
      : loader.canonicalize(lookup, trusted),
  );
  return andThen(found, (url) => url === step.found && url !== member.entry.sheet.url);
}
