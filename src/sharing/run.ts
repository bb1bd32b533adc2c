// What the runs of a recording and of a group have in common on the wire.

import type { ImporterInit } from '../callbacks/importers';
import { withinLimit } from '../compilation/message-limit';
import type { CompileRequest, CompileResponse } from '../compilation/request';
import type { Runnable } from '../compilation/runnable';
import { schemeOf } from '../files/urls';
import type { proto } from '../protocol/messages';
import type { Answer, Request } from '../protocol/requests';
import { encodeErrorResponse, encodeResponse } from '../protocol/requests';
import type { PromiseOr } from '../util/promise-or';
import { andThen, orElse } from '../util/promise-or';
import type { Entry } from './member/entry';
import type { Lookup } from './member/import-cache';
import { asReason, RunsAlone } from './runs-alone';
import type { Owner } from './urls';
import { listedSchemes, tagUrl, untagUrl } from './urls';

/** Has a compiler run something. */
export type Run = (runnable: Runnable) => Promise<CompileResponse>;

/** How often those who wait for a run look at its progress. */
export const TICK_MS = 10;

/** For how many ticks one call may hold others up. Ticks leave out the time of a blocked event loop. */
export const PATIENCE_TICKS = 25;

/** A request with the options of `entry`, in which every importer is ours and every URL is tagged. */
export function taggedRequest(entry: Entry, source: string, url: string): CompileRequest {
  const importers = entry.importerIds.map((_, value): ImporterInit => ({
    importer: { case: 'importerId', value },
    nonCanonicalScheme: [...listedSchemes],
  }));
  const importer = importers.pop();
  const input = { case: 'string', value: { source, url, importer } } as const;
  // The limit on warnings and the `@charset` are for each call to decide.
  return { ...entry.request, importers, input, verbose: true, charset: false };
}

/** A lookup with real URLs, and the owner of the stylesheet that has the load. */
export function readLookup(request: proto.OutboundMessage_CanonicalizeRequest): [Lookup, Owner] {
  const { importerId: importer, fromImport } = request;
  const resolved = untagUrl(request.url);
  if (resolved)
    return [{ importer, url: resolved.url, fromImport, isRelative: true }, resolved.owner];

  const from = untagUrl(request.containingUrl);
  if (!from) {
    listedSchemes.add(schemeOf(request.url) ?? 'file');
    throw new RunsAlone(`it is the first to load a URL like ${request.url}`);
  }
  const lookup = {
    importer,
    url: request.url,
    fromImport,
    isRelative: false,
    containingUrl: from.url,
  };
  return [lookup, from.owner];
}

/** The answer to a lookup. The compiler must not reuse it, as the next call's may differ. */
export function foundAnswer(owner: Owner, url: string | undefined): Answer {
  return url === undefined ? { containingUrlUnused: false } : urlAnswer(tagUrl(owner, url));
}

export function urlAnswer(tagged: string): Answer {
  return { result: { case: 'url', value: tagged }, containingUrlUnused: false };
}

/** Encodes an answer. If there is none, it tells `giveUp` why and ends the run with an error. */
export function respondWith(
  request: Request,
  answer: () => PromiseOr<Answer | Uint8Array>,
  giveUp: (reason: RunsAlone) => void,
): PromiseOr<Uint8Array> {
  const encode = (value: Answer | Uint8Array): Uint8Array =>
    value instanceof Uint8Array ? value : withinLimit(encodeResponse(request, value), 'A file');
  return orElse(
    () => andThen(answer(), encode),
    (error) => {
      giveUp(asReason(error));
      return encodeErrorResponse(request, 'The shared compilation is given up.');
    },
  );
}
