// The host's functions. LibSass's C API calls many unquoted strings quoted, `var(--x)` for one, and
// drops the names of keyword arguments. Sass code can see both, so each function is declared in a
// small stylesheet that looks at its arguments before it calls out.

import { proto } from '../../protocol/messages';
import type { Pointer } from '../backends/c-api';
import { libsass } from '../binding/library';
import type { Import, NativeError, NativeFunction } from '../binding/run';
import type { List, ValueRules } from '../binding/values';
import { hasUnknownType, isString, listItems, readValue, writeValue } from '../binding/values';
import type { Session } from '../channel';
import type { Signature } from '../scan';
import { parseSignature } from '../scan';
import type { Answers } from './answers';
import type { Frame } from './diagnostics';
import { callers } from './logging';

/** A call has at most one argument list, and its id lasts no longer than the call. */
const REST_ID = 1;

const HEADER_KEY = 'sasswire://functions';

/** LibSass 3.5 shows the quotes of a string only inside a list. */
const SCAN = `@function sasswire-scan($value) {
  $type: type-of($value);
  @if $type == string { @return sasswire-string($value, inspect((0, $value))); }
  @if $type == map {
    @each $key, $item in $value { $type: sasswire-scan($key); $type: sasswire-scan($item); }
  } @else if $type == list or $type == arglist {
    @each $item in $value { $type: sasswire-scan($item); }
  }
  @return null;
}`;

/**
 * For the values that the C API has no type for. Taking an item out of a list makes it one that it
 * has: `12px/1.5` is divided, as Dart Sass divides it for the host, and `&` is a list of lists.
 * Of the functions on lists, only `append()` knows the latter.
 */
const COPY = `@function sasswire-copy($value) {
  $type: type-of($value);
  $copy: ();
  @if $type == map {
    @each $key, $item in $value {
      $copy: map-merge($copy, (sasswire-copy($key): sasswire-copy($item)));
    }
  } @else if $type == list or $type == arglist {
    $list: append($value, 0);
    $copy: join((), (), list-separator($list), is-bracketed($list));
    @each $item in $value { $copy: append($copy, sasswire-copy($item)); }
  } @else { @return $value; }
  @return $copy;
}`;

/** A custom function of one of these names would call itself for ever. */
const NEEDED_BUILT_INS = ['type-of', 'inspect'];

export class HostFunctions implements ValueRules {
  readonly verbatim = false;
  private rest?: List;
  /** Where the call that failed was made. */
  failedAt?: Frame[];
  /** For the coming call: whether each of its strings with a given text has quotes, in order. */
  private readonly quotes = new Map<string, boolean[]>();
  private readonly signatures: Signature[];

  /** `beforeCall` lets earlier warnings reach the host first. */
  constructor(
    private readonly session: Session,
    signatures: string[],
    private readonly answers: Answers,
    private readonly beforeCall: () => void,
  ) {
    this.signatures = signatures.map(parseSignature);
    const clash = this.signatures.find(({ name }) =>
      NEEDED_BUILT_INS.includes(name.replaceAll('_', '-')),
    );
    if (clash) throw new Error(`Invalid signature "${clash.text}": ${clash.name}() is built in.`);
  }

  /** Each signature has the line of its index. */
  header(): Import[] {
    if (this.signatures.length === 0) return [];
    const declarations = this.signatures.map(({ text, parameters, hasRest }, index) => {
      const rest = parameters.at(-1);
      const values = hasRest ? [...parameters, `length(${rest})`, `keywords(${rest})`] : parameters;
      const call = (args: string[]): string =>
        args.map((value) => `$sasswire: sasswire-scan(${value}); `).join('') +
        `@return sasswire-call-${index}(${args.join(', ')});`;
      const copies = call(values.map((value) => `sasswire-copy(${value})`));
      const needsCopies = values.map((value) => `sasswire-unknown(${value})`).join(' or ');
      return `@function ${text} { @if ${needsCopies || 'false'} { ${copies} } ${call(values)} }`;
    });
    return [{ file: HEADER_KEY, contents: [...declarations, SCAN, COPY].join('\n') }];
  }

  natives(): NativeFunction[] {
    if (this.signatures.length === 0) return [];
    const calls = this.signatures.map((signature, index): NativeFunction => {
      const length = signature.parameters.length + (signature.hasRest ? 2 : 0);
      const parameters = Array.from({ length }, (_, place) => `$p${place}`);
      return {
        signature: `sasswire-call-${index}(${parameters.join(', ')})`,
        call: (args, compiler) => {
          try {
            return this.call(signature, args);
          } catch (error) {
            this.failedAt = callers(compiler).filter(({ key }) => key !== HEADER_KEY);
            throw error;
          }
        },
      };
    });
    const note = (args: Pointer): Pointer => this.noteString(args);
    const isUnknown = (args: Pointer): Pointer => libsass().sass_make_boolean(hasUnknownType(args));
    return [
      ...calls,
      { signature: 'sasswire-string($text, $in-list)', call: note },
      { signature: 'sasswire-unknown($value)', call: isUnknown },
    ];
  }

  /** Names the signature if the fault is in one. */
  explain(error: NativeError): NativeError {
    const signature =
      error.file === HEADER_KEY && !this.failedAt && this.signatures[error.line! - 1];
    if (!signature) return error;
    const reason = error.message.replace(
      /^Invalid CSS after ".*": (expected .*), was ".*"$/,
      '$1.',
    );
    return { status: error.status, message: `Invalid signature "${signature.text}": ${reason}` };
  }

  argumentList(id: number): List {
    if (id === REST_ID && this.rest) return this.rest;
    return this.session.refuse(`No argument list has the id ${id}.`);
  }

  isQuoted(text: string): boolean | undefined {
    return this.quotes.get(text)?.shift();
  }

  private noteString(args: Pointer): Pointer {
    const c = libsass();
    const [string, inList] = listItems(args);
    // A stylesheet could call this with anything.
    if (!isString(string) || !isString(inList)) return c.sass_make_null();
    const text = c.sass_string_get_value(string);
    const shown = c.sass_string_get_value(inList).slice('0, '.length);
    if (!this.quotes.has(text)) this.quotes.set(text, []);
    this.quotes.get(text)!.push(/^["']/.test(shown) && shown !== text);
    return c.sass_make_null();
  }

  private call({ name, hasRest }: Signature, list: Pointer): Pointer {
    const args = listItems(list).map((item) => readValue(item, this));
    this.quotes.clear();
    const [rest, keywords] = hasRest ? splitRest(args.splice(-3) as proto.Value[]) : [];
    this.rest = rest;
    if (rest)
      args.push({ value: { case: 'argumentList', value: { ...rest, id: REST_ID, keywords } } });

    const { result, accessedArgumentLists } = this.answers.next(() => {
      this.beforeCall();
      const identifier = { case: 'name', value: name } as const;
      return this.session.ask('functionCallRequest', { identifier, arguments: args });
    });
    if (result.case !== 'success') throw new Error(result.value);
    const names = Object.keys(keywords ?? {}).map((key) => `$${key}`);
    if (names.length > 0 && !accessedArgumentLists.includes(REST_ID)) {
      throw new Error(`No parameter named ${names.join(' or ')}.`);
    }
    return writeValue(result.value, this);
  }
}

/** LibSass puts the values of keyword arguments at the end of the list. */
function splitRest([all, length, named]: proto.Value[]): [List, Record<string, proto.Value>] {
  const { COMMA, UNDECIDED } = proto.ListSeparator;
  const { separator, contents } = all.value.value as proto.Value_List;
  const positional = {
    contents: contents.slice(0, (length.value.value as proto.Value_Number).value),
    separator: separator === UNDECIDED ? COMMA : separator,
    hasBrackets: false,
  };
  const keywords = (named.value.value as proto.Value_Map).entries.map(
    ({ key, value }) => [(key!.value.value as proto.Value_String).text, value!] as const,
  );
  return [positional, Object.fromEntries(keywords)];
}
