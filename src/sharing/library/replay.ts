// Plays the compiler's part of a recorded load to another call, to learn whether that loads the same.

import type { PromiseOr } from '../../util/promise-or';
import { andThen, isThenable } from '../../util/promise-or';
import type { Finding, Lookup } from '../member/import-cache';
import type { Member } from '../member/member';
import type { Library, LoadStep, Origin, Step } from './library';

/**
 * Returns the first step to which the call's importers or files answer otherwise, if there is one.
 * Up to there, they have been asked just what the call's own run would ask.
 */
export async function replay(library: Library, member: Member): Promise<Step | undefined> {
  const depth = library.chain.length - 1;
  const { imports, entry } = member;
  for (const step of member.hasImporters ? library.steps : library.stepsWithoutImporters) {
    member.departure.throwIfCancelled();
    if (step.type === 'log') {
      member.hearRecorded(step.event, depth);
    } else if (step.type === 'load') {
      const isSame = getsRecordedAnswer(step.origin, step.importer, member);
      if (!(isThenable(isSame) ? await isSame : isSame) && !(await loadsTheSame(step, member)))
        return step;
    } else {
      const lookup = step.type === 'entry' ? member.entryLookup(step.lookup, depth) : step.lookup;
      let found = imports.recall(lookup);
      if (found === undefined) {
        const isSame = getsRecordedAnswer(step.origin, lookup.importer, member);
        const finding = (isThenable(isSame) ? await isSame : isSame)
          ? step.origin!.finding
          : await lookUp(lookup, member);
        imports.remember(lookup, finding);
        found = finding.url;
      }
      if ((found ?? undefined) !== step.found || found === entry.sheet.url) return step;
    }
  }
  return library.sheets.has(entry.sheet.url) ? library.entrySteps[0] : undefined;
}

/** If not, the step must be taken in full. An importer that was asked here is not asked again. */
function getsRecordedAnswer(
  origin: Origin | undefined,
  importer: number,
  { loader, mode, compilation }: Member,
): PromiseOr<boolean> {
  if (!origin) return false;
  const { exchange, isTrusted, directory } = origin;
  if (!exchange) return directory === loader.directoryOf(importer);
  const { callbacks } = compilation;
  return isTrusted && mode === 'trust'
    ? callbacks.transcript.adopt(exchange)
    : callbacks.answersAs(exchange);
}

function lookUp(lookup: Lookup, { loader, departure }: Member): PromiseOr<Finding> {
  departure.throwIfCancelled();
  return loader.canonicalize(lookup);
}

function loadsTheSame(
  { importer, sheet }: LoadStep,
  { loader, departure }: Member,
): PromiseOr<boolean> {
  departure.throwIfCancelled();
  return andThen(loader.load(importer, sheet.url), (loaded) => loaded.equals(sheet));
}
