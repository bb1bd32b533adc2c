// SassScript values, between LibSass's memory and the protocol.

import { proto } from '../../protocol/messages';
import type { OutboundInit, Payload } from '../../protocol/messages';
import { toRgba } from './color';
import type { Pointer } from './ffi';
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

/** Converts the values of one compilation. */
export class Values {
  /** The host may send an argument list back as no more than its id. */
  private readonly argumentLists: ValueInit[] = [];

  /** With `verbatim`, values cross just as LibSass's C API has them, which node-sass exposes. */
  constructor(private readonly verbatim: boolean) {}

  /** Reads the arguments of a call, of which the last may be a rest parameter. */
  readArguments(list: Pointer, hasRest: boolean): ValueInit[] {
    const args = listItems(list).map((item) => this.read(item, 0));
    const last = args.at(-1);
    if (hasRest && !this.verbatim && last?.value?.case === 'list') {
      const { separator, contents } = last.value.value;
      const id = this.argumentLists.push(last);
      args[args.length - 1] = {
        value: { case: 'argumentList', value: { id, separator, contents } },
      };
    }
    return args;
  }

  private read(pointer: Pointer, depth: number): ValueInit {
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
        const quoted = c.sass_string_is_quoted(pointer);
        return { value: { case: 'string', value: { text, quoted } } };
      }
      case Tag.LIST: {
        const contents = listItems(pointer).map((item) => this.read(item, depth + 1));
        const { COMMA, SPACE, UNDECIDED } = proto.ListSeparator;
        // LibSass calls a list space-separated until it has reason not to.
        const notComma = contents.length > 1 || this.verbatim ? SPACE : UNDECIDED;
        const separator = isCommaList(pointer) ? COMMA : notComma;
        const hasBrackets = c.sass_list_get_is_bracketed(pointer);
        return { value: { case: 'list', value: { separator, hasBrackets, contents } } };
      }
      case Tag.MAP: {
        const entries = mapEntries(pointer).map(([key, value]) => ({
          key: this.read(key, depth + 1),
          value: this.read(value, depth + 1),
        }));
        return { value: { case: 'map', value: { entries } } };
      }
      default:
        throw new Error('LibSass cannot pass function values to a custom function.');
    }
  }

  /** Makes a value that the caller must free or hand to LibSass. */
  write({ value: wire }: proto.Value): Pointer {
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
        if (text.includes('\0'))
          throw new Error('LibSass cannot hold a NUL character in a string.');
        if (!quoted) return c.sass_make_string(text);
        // LibSass takes a quoted string as source text, and drops the quotes if it finds none.
        return c.sass_make_qstring(this.verbatim ? text : quote(text));
      }
      case 'argumentList': {
        const { id, separator, contents, keywords } = wire.value;
        if (id !== 0) return this.write(this.argumentLists[id - 1] as proto.Value);
        if (Object.keys(keywords).length > 0) {
          throw new Error('LibSass cannot take keyword arguments from a custom function.');
        }
        return this.writeList(contents, separator, false);
      }
      case 'list':
        return this.writeList(wire.value.contents, wire.value.separator, wire.value.hasBrackets);
      case 'map':
        return fill(c.sass_make_map(wire.value.entries.length), (map) => {
          wire.value.entries.forEach(({ key, value }, index) => {
            c.sass_map_set_key(map, index, this.write(key!));
            c.sass_map_set_value(map, index, this.write(value!));
          });
        });
      case undefined:
        throw new Error('The host sent an empty value.');
      default:
        throw new Error(
          `LibSass does not support ${UNSUPPORTED[wire.case]} from custom functions.`,
        );
    }
  }

  private writeList(
    items: proto.Value[],
    separator: proto.ListSeparator,
    brackets: boolean,
  ): Pointer {
    const c = libsass();
    if (separator === proto.ListSeparator.SLASH) {
      throw new Error('LibSass does not support slash-separated lists.');
    }
    const native = separator === proto.ListSeparator.COMMA ? Separator.COMMA : Separator.SPACE;
    return fill(c.sass_make_list(items.length, native, brackets), (list) => {
      items.forEach((item, index) => c.sass_list_set_value(list, index, this.write(item)));
    });
  }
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
      return 'get-function(…)';
  }
}

function isCommaList(list: Pointer): boolean {
  return libsass().sass_list_get_separator(list) === Separator.COMMA;
}

function listItems(list: Pointer): Pointer[] {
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
