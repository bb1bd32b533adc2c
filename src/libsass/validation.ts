// What the protocol demands of the host's messages beyond their being decodable. Each function
// returns the first breach that it finds.

import type { Inbound } from '../protocol/messages';
import { proto } from '../protocol/messages';

type Breach = string | undefined;

const missing = (field: string): string => `Missing mandatory field ${field}.`;

export function breachIn({ case: kind, value }: Inbound): Breach {
  switch (kind) {
    case undefined:
      return missing('InboundMessage.message');
    case 'compileRequest':
      return inCompileRequest(value);
    case 'importResponse':
      return value.result.case === 'success' ? inSyntax(value.result.value.syntax) : undefined;
    case 'functionCallResponse':
      return inFunctionCallResponse(value);
    default:
      return undefined;
  }
}

function first<T>(items: (T | undefined)[], check: (item: T | undefined) => Breach): Breach {
  for (const item of items) {
    const breach = check(item);
    if (breach) return breach;
  }
  return undefined;
}

function inCompileRequest({ input, importers }: proto.InboundMessage_CompileRequest): Breach {
  if (input.case === undefined) return missing('CompileRequest.input');
  if (input.case === 'path') return first(importers, inImporter);
  return inSyntax(input.value.syntax) ?? first([input.value.importer, ...importers], inImporter);
}

function inSyntax(syntax: proto.Syntax): Breach {
  return syntax in proto.Syntax ? undefined : `Unknown syntax ${syntax}.`;
}

function inImporter(message: proto.InboundMessage_CompileRequest_Importer | undefined): Breach {
  if (!message) return undefined;
  if (message.importer.case === undefined) return missing('Importer.importer');
  return message.nonCanonicalScheme.length > 0 && message.importer.case !== 'importerId'
    ? 'Importer.non_canonical_scheme may only be set along with Importer.importer_id.'
    : undefined;
}

function inFunctionCallResponse(response: proto.InboundMessage_FunctionCallResponse): Breach {
  const { result, accessedArgumentLists: ids } = response;
  if (result.case === undefined) return missing('FunctionCallResponse.result');
  if (ids.includes(0) || new Set(ids).size < ids.length) {
    return 'FunctionCallResponse.accessed_argument_lists may hold neither 0 nor an id twice.';
  }
  return result.case === 'success' ? inValue(result.value) : undefined;
}

function inValue(message: proto.Value | undefined): Breach {
  const wire = message?.value;
  switch (wire?.case) {
    case undefined:
      return missing('Value.value');
    case 'singleton':
      return wire.value in proto.SingletonValue ? undefined : `Unknown singleton ${wire.value}.`;
    case 'list':
      return inList(wire.value);
    case 'argumentList':
      return inList(wire.value) ?? first(Object.values(wire.value.keywords), inValue);
    case 'map':
      return first(
        wire.value.entries.flatMap(({ key, value }) => [key, value]),
        inValue,
      );
    default:
      return undefined;
  }
}

function inList({ separator, contents }: Pick<proto.Value_List, 'separator' | 'contents'>): Breach {
  if (!(separator in proto.ListSeparator)) return `Unknown separator ${separator}.`;
  if (separator === proto.ListSeparator.UNDECIDED && contents.length > 1) {
    return `A list of ${contents.length} elements cannot have an undecided separator.`;
  }
  return first(contents, inValue);
}
