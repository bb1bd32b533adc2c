// SassScript values, between LibSass's memory and the protocol.

import type { OutboundInit, Payload } from '../../protocol/messages';
import { proto } from '../../protocol/messages';
import type { Pointer } from '../backends/c-api';
import { toRgba } from './color';
import { libsass } from './library';

export type ValueInit = NonNullable<
  Payload<OutboundInit, 'functionCallRequest'>['arguments']
>[number];

const Tag = { BOOLEAN: 0, NUMBER: 1, COLOR: 2, STRING: 3, LIST: 4, MAP: 5, NULL: 6 };
const Separator = { COMMA: 0, SPACE: 1 };

/** Keeps a message within the nesting that the host decodes. */
const MAX_DEPTH = 256;

const UNSUPPORTED = {
  compilerFunction: 'function values',
  hostFunction: 'function values',
  compilerMixin: 'mixin values',
  compilerModule: 'module values',
  calculation: 'calculations',
};

/** LibSass's words for a value that its C API has no type for. */
const UNKNOWN_TYPE = 'unknown type for C-API';

export type List = Omit<proto.Value_List, '$typeName'>;

/** How values cross. */
export interface ValueRules {
  /** Just as LibSass's C API has them, which is what node-sass exposes. */
  verbatim: boolean;
  /** Knows better than the C API. Asked about each string in turn. */
  isQuoted?(text: string): boolean | undefined;
  /** An argument list of the call, which the host may send back as no more than its id. */
  argumentList(id: number): List;
}

export function readValue(pointer: Pointer, rules: ValueRules, depth = 0): ValueInit {
  const c = libsass();
  if (depth > MAX_DEPTH) throw new Error(`A value is nested more than ${MAX_DEPTH} deep.`);
  switch (c.sass_value_get_tag(pointer)) {
    case Tag.NULL:
      return { value: { case: 'singleton', value: proto.SingletonValue.NULL } };
    case Tag.BOOLEAN: {
      const name = c.sass_boolean_get_value(pointer) ? 'TRUE' : 'FALSE';
      return { value: { case: 'singleton', value: proto.SingletonValue[name] } };
    }
    case Tag.NUMBER: {
      const [numerators, denominators = []] = c
        .sass_number_get_unit(pointer)
        .split('/')
        .map((units) => units.split('*').filter(Boolean));
      const value = c.sass_number_get_value(pointer);
      return { value: { case: 'number', value: { value, numerators, denominators } } };
    }
    case Tag.COLOR: {
      const value = {
        space: 'rgb',
        channel1: c.sass_color_get_r(pointer),
        channel2: c.sass_color_get_g(pointer),
        channel3: c.sass_color_get_b(pointer),
        alpha: c.sass_color_get_a(pointer),
      };
      return { value: { case: 'color', value } };
    }
    case Tag.STRING: {
      const text = c.sass_string_get_value(pointer);
      const quoted = rules.isQuoted?.(text) ?? c.sass_string_is_quoted(pointer);
      return { value: { case: 'string', value: { text, quoted } } };
    }
    case Tag.LIST: {
      const contents = listItems(pointer).map((item) => readValue(item, rules, depth + 1));
      const { COMMA, SPACE, UNDECIDED } = proto.ListSeparator;
      // LibSass calls a list space-separated until it has reason not to.
      const notComma = contents.length > 1 || rules.verbatim ? SPACE : UNDECIDED;
      const separator = isCommaList(pointer) ? COMMA : notComma;
      const hasBrackets = c.sass_list_get_is_bracketed(pointer);
      return { value: { case: 'list', value: { separator, hasBrackets, contents } } };
    }
    case Tag.MAP: {
      const entries = mapEntries(pointer).map(([key, value]) => ({
        key: readValue(key, rules, depth + 1),
        value: readValue(value, rules, depth + 1),
      }));
      return { value: { case: 'map', value: { entries } } };
    }
    default:
      // node-sass hands these to its functions as errors, and the host knows them by this case.
      if (rules.verbatim) return { value: { case: 'compilerFunction', value: {} } };
      throw new Error('LibSass cannot pass a function value to a custom function. Pass its name.');
  }
}

/** Makes a value that the caller must free or hand to LibSass. */
export function writeValue({ value: wire }: proto.Value, rules: ValueRules): Pointer {
  const c = libsass();
  switch (wire.case) {
    case 'singleton':
      return wire.value === proto.SingletonValue.NULL
        ? c.sass_make_null()
        : c.sass_make_boolean(wire.value === proto.SingletonValue.TRUE);
    case 'number': {
      const { value, numerators, denominators } = wire.value;
      const per = denominators.length > 0 ? `/${denominators.join('*')}` : '';
      return c.sass_make_number(value, numerators.join('*') + per);
    }
    case 'color':
      return c.sass_make_color(...toRgba(wire.value));
    case 'string': {
      const { text, quoted } = wire.value;
      if (text.includes('\0')) throw new Error('LibSass cannot hold a NUL character in a string.');
      if (!quoted) return c.sass_make_string(text);
      // LibSass takes a quoted string as source text, and drops the quotes if it finds none.
      return c.sass_make_qstring(rules.verbatim ? text : quote(text));
    }
    case 'argumentList': {
      const { id, separator, contents, keywords } = wire.value;
      if (id !== 0) return writeList(rules.argumentList(id), rules);
      if (Object.keys(keywords).length > 0) {
        throw new Error('LibSass cannot take keyword arguments from a custom function.');
      }
      return writeList({ contents, separator, hasBrackets: false }, rules);
    }
    case 'list':
      return writeList(wire.value, rules);
    case 'map':
      return fill(c.sass_make_map(wire.value.entries.length), (map) => {
        wire.value.entries.forEach(({ key, value }, index) => {
          c.sass_map_set_key(map, index, writeValue(key!, rules));
          c.sass_map_set_value(map, index, writeValue(value!, rules));
        });
      });
    default:
      if (rules.verbatim && wire.case === 'compilerFunction') throw new Error(UNKNOWN_TYPE);
      throw new Error(`LibSass does not support ${UNSUPPORTED[wire.case!]} from custom functions.`);
  }
}

function writeList({ contents, separator, hasBrackets }: List, rules: ValueRules): Pointer {
  const c = libsass();
  if (separator === proto.ListSeparator.SLASH) {
    throw new Error('LibSass does not support slash-separated lists.');
  }
  const native = separator === proto.ListSeparator.COMMA ? Separator.COMMA : Separator.SPACE;
  return fill(c.sass_make_list(contents.length, native, hasBrackets), (list) => {
    contents.forEach((item, index) => c.sass_list_set_value(list, index, writeValue(item, rules)));
  });
}

function fill(collection: Pointer, addItems: (collection: Pointer) => void): Pointer {
  try {
    addItems(collection);
    return collection;
  } catch (error) {
    libsass().sass_delete_value(collection);
    throw error;
  }
}

export function quote(text: string): string {
  return `"${text.replace(/["\\]/g, '\\$&')}"`;
}

/** A value as `@warn` and `@debug` show it. */
export function describeValue(pointer: Pointer, precision: number, nested = false): string {
  const c = libsass();
  const inner = (item: Pointer): string => describeValue(item, precision, true);
  switch (c.sass_value_get_tag(pointer)) {
    case Tag.STRING: {
      const text = c.sass_string_get_value(pointer);
      return nested && c.sass_string_is_quoted(pointer) ? quote(text) : text;
    }
    case Tag.LIST: {
      const items = listItems(pointer).map(inner);
      const text = items.join(isCommaList(pointer) ? ', ' : ' ');
      if (c.sass_list_get_is_bracketed(pointer)) return `[${text}]`;
      return items.length === 0 || (nested && isCommaList(pointer)) ? `(${text})` : text;
    }
    case Tag.MAP: {
      const entries = mapEntries(pointer).map((entry) => entry.map(inner).join(': '));
      return `(${entries.join(', ')})`;
    }
    case Tag.NULL:
    case Tag.BOOLEAN:
    case Tag.NUMBER:
    case Tag.COLOR: {
      const string = c.sass_value_stringify(pointer, false, precision);
      const text = c.sass_string_get_value(string);
      c.sass_delete_value(string);
      return text;
    }
    default:
      return '…';
  }
}

/** Whether it is or holds what the C API has no type for: `1/2` undivided, `&` or a function. */
export function hasUnknownType(pointer: Pointer): boolean {
  const pending = [pointer];
  for (let item; (item = pending.pop());) {
    const tag = libsass().sass_value_get_tag(item);
    if (tag > Tag.NULL) return true;
    const parts =
      tag === Tag.LIST ? listItems(item) : tag === Tag.MAP ? mapEntries(item).flat() : [];
    for (const part of parts) pending.push(part);
  }
  return false;
}

export function isString(pointer: Pointer): boolean {
  return libsass().sass_value_get_tag(pointer) === Tag.STRING;
}

function isCommaList(list: Pointer): boolean {
  return libsass().sass_list_get_separator(list) === Separator.COMMA;
}

export function listItems(list: Pointer): Pointer[] {
  const c = libsass();
  const items = [];
  for (let index = 0, length = c.sass_list_get_length(list); index < length; index++) {
    items.push(c.sass_list_get_value(list, index));
  }
  return items;
}

function mapEntries(map: Pointer): [key: Pointer, value: Pointer][] {
  const c = libsass();
  return Array.from({ length: c.sass_map_get_length(map) }, (_, index) => [
    c.sass_map_get_key(map, index),
    c.sass_map_get_value(map, index),
  ]);
}
