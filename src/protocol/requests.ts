// The compiler's requests to the host, and what their responses have in common.

import type { InboundInit, Outbound, proto } from './messages';
import { decodeInbound, decodeOutbound, encodeInbound, encodeOutbound } from './messages';

export const RESPONSE_CASES = {
  canonicalizeRequest: 'canonicalizeResponse',
  importRequest: 'importResponse',
  fileImportRequest: 'fileImportResponse',
  functionCallRequest: 'functionCallResponse',
} as const;

export type Request = Extract<Outbound, { case: keyof typeof RESPONSE_CASES }>;

export type FunctionRequest = Extract<Request, { case: 'functionCallRequest' }>;

export type ImporterRequest = Exclude<Request, FunctionRequest>;

/** The payload of any response, less its id. */
export type Answer = Extract<
  InboundInit,
  { case: (typeof RESPONSE_CASES)[Request['case']] }
>['value'];

/** What the answers of the modern API's importers have in common. */
interface LoadAnswer {
  containingUrlUnused?: boolean;
  result?: { case: string; value: string | proto.InboundMessage_ImportResponse_ImportSuccess };
}

export function isRequest(message: Outbound): message is Request {
  return message.case !== undefined && message.case in RESPONSE_CASES;
}

export function encodeResponse(request: Request, answer: Answer): Uint8Array {
  answer.id = request.value.id;
  return encodeInbound({ case: RESPONSE_CASES[request.case], value: answer } as InboundInit);
}

export function encodeErrorResponse(request: Request, message: string): Uint8Array {
  return encodeResponse(request, { result: { case: 'error', value: message } });
}

export function decodeAnswer(response: Uint8Array): Answer {
  return decodeInbound(response).value as Answer;
}

const LOAD_FIELDS = ['url', 'importerId', 'fromImport', 'containingUrl', 'nodeSassPrev'] as const;

/** Whether two requests to importers ask the same, whatever their ids. */
export function loadTheSame(first: ImporterRequest, second: ImporterRequest): boolean {
  const [a, b]: Partial<Record<(typeof LOAD_FIELDS)[number], unknown>>[] = [
    first.value,
    second.value,
  ];
  return first.case === second.case && LOAD_FIELDS.every((field) => a[field] === b[field]);
}

/** Whether two answers of importers say the same, whatever their ids. */
export function answerTheSame(first: Answer, second: Answer): boolean {
  const [a, b] = [first, second] as LoadAnswer[];
  if (a.containingUrlUnused !== b.containingUrlUnused || a.result?.case !== b.result?.case)
    return false;
  const [x, y] = [a.result?.value, b.result?.value];
  if (typeof x !== 'object' || typeof y !== 'object') return x === y;
  return x.contents === y.contents && x.syntax === y.syntax && x.sourceMapUrl === y.sourceMapUrl;
}

/** Whether two encoded requests ask the same, whatever their ids and whoever encoded them. */
export function askTheSame(first: Uint8Array, second: Uint8Array): boolean {
  const normalise = (bytes: Uint8Array): Uint8Array => {
    const request = decodeOutbound(bytes) as Request;
    request.value.id = 0;
    return encodeOutbound(request);
  };
  return (
    Buffer.compare(first, second) === 0 || Buffer.compare(normalise(first), normalise(second)) === 0
  );
}
