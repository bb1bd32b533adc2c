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
  const { loader, imports } = member;
  if (step.type === 'load') {
    const { importer, sheet, shortcut } = step;
    if (takes(shortcut, importer, member)) return true;
    return andThen(loader.load(importer, sheet.url, sheet), (loaded) => loaded === sheet);
  }

  const lookup = step.type === 'entry' ? member.entryLookup(step.lookup, depth) : step.lookup;
  const known = imports.recall(lookup);
  if (known !== undefined) return findsTheSame(step, known ?? undefined, member);
  if (takes(step.shortcut, lookup.importer, member)) {
    imports.remember(lookup, step.shortcut!.finding);
    return findsTheSame(step, step.shortcut!.finding.url, member);
  }
  return andThen(loader.canonicalize(lookup), (finding) => {
    imports.remember(lookup, finding);
    return findsTheSame(step, finding.url, member);
  });
}

/** Takes a step's recorded answer for the call's own, if it may. */
function takes(shortcut: Shortcut | undefined, importer: number, member: Member): boolean {
  if (!shortcut) return false;
  if (!shortcut.exchange) return shortcut.directory === member.loader.directoryOf(importer);
  return (
    member.mode === 'trust' && member.compilation.callbacks.transcript.adopt(shortcut.exchange)
  );
}

function findsTheSame(
  step: { found?: string },
  url: string | undefined,
  { entry }: Member,
): boolean {
  return url === step.found && url !== entry.sheet.url;
}
