// Turns a caller's options into a compile request, refusing what would be fatal in the compiler.

import { delimiter, resolve } from 'node:path';
import { isatty, WriteStream } from 'node:tty';
import { inspect } from 'node:util';
import type { LoadSource } from '../callbacks/importers';
import { loadSourceOf, loadSourceToWire, syntaxToWire } from '../callbacks/importers';
import { Logger } from '../callbacks/logger';
import { urlToWire } from '../callbacks/urls';
import { deprecationFields } from '../deprecations';
import type { ObservedDisk } from '../files/observed-disk';
import type { InboundInit, Payload } from '../protocol/messages';
import { proto } from '../protocol/messages';
import { wrongType } from '../util/check';
import type { StringOptions } from './options';

export type CompileRequest = Exclude<Payload<InboundInit, 'compileRequest'>, { $typeName: string }>;

export type StringInput = Exclude<
  Payload<CompileRequest['input'], 'string'>,
  { $typeName: string }
>;

export type Input = { path: string } | { source: string };

/** How an API that is built on the modern one departs from it. */
export interface Dialect {
  /** LibSass's own options, passed on as they are. */
  libsass?: CompileRequest['libsass'];
  /** Set if the compiler finds files by rules of its own, so that we cannot read them for it. */
  witness?: Witness;
  /** Leaves `SASS_PATH` out. */
  ignoresSassPath?: boolean;
  /** A digest of all that the importers serve, if they are our own and only look things up in it. */
  importerDigest?: () => string;
  /** Takes `#alias` for a name that importers may know, and not for the file that it stands in. */
  hashAliases?: boolean;
  /** The scheme of the URLs that its importers make up. For any other they get the containing URL. */
  importerScheme?: string;
  /** Changes a log event before the logger gets it, or drops it by returning `false`. */
  amendLog?(event: proto.OutboundMessage_LogEvent): boolean;
}

/** Sees of the disk what a compiler sees, for the cache and for watching. */
export interface Witness {
  /** Before a run, notes on `disk` every path that the compiler may try or read, if it can. */
  foresee(disk: ObservedDisk): boolean;
  /** After the run, tells whether the notes are complete and still true. */
  confirm(response: proto.OutboundMessage_CompileResponse): boolean;
}

export interface Plan {
  request: CompileRequest;
  /** Indexed by importer id. The entry's own importer, if any, is last. */
  sources: LoadSource[];
}

export function planCompilation(
  input: Input,
  options: StringOptions<'async'>,
  dialect: Dialect,
): Plan {
  const loadPaths = listOption(options.loadPaths, 'loadPaths').concat(
    dialect.ignoresSassPath ? [] : sassPath(),
  );
  const sources = [
    ...listOption(options.importers, 'importers').map(loadSourceOf),
    ...loadPaths.map(directorySource),
  ];
  const request: CompileRequest = {
    importers: sources.map(loadSourceToWire),
    style: styleToWire(options.style),
    sourceMap: Boolean(options.sourceMap),
    sourceMapIncludeSources: Boolean(options.sourceMapIncludeSources),
    alertColor: Boolean(options.alertColor ?? terminalHasColour()),
    alertAscii: Boolean(options.alertAscii),
    quietDeps: Boolean(options.quietDeps),
    verbose: Boolean(options.verbose),
    charset: Boolean(options.charset ?? true),
    silent: loggerOption(options.logger) === Logger.silent,
    libsass: dialect.libsass,
    ...deprecationFields(options),
  };

  if ('path' in input) {
    request.input = { case: 'path', value: absolutePath(input.path, 'The path to compile') };
    return { request, sources };
  }
  if (typeof input.source !== 'string') {
    throw wrongType('The source to compile', 'a string', input.source);
  }
  const own = options.importer ? loadSourceOf(options.importer) : undefined;
  const value = {
    source: input.source,
    syntax: syntaxToWire(options.syntax ?? 'scss'),
    url: options.url ? urlToWire(options.url, 'The url option') : '',
    importer: own && loadSourceToWire(own, sources.push(own) - 1),
  };
  request.input = { case: 'string', value };
  return { request, sources };
}

export function sassPath(): string[] {
  const value = process.env.SASS_PATH;
  return value ? value.split(delimiter) : [];
}

export function listOption(value: unknown, name: string): unknown[] {
  if (Array.isArray(value)) return value;
  if (value == null) return [];
  throw wrongType(name, 'an array', value);
}

function loggerOption(logger: Logger | undefined): Logger | undefined {
  for (const method of ['warn', 'debug'] as const) {
    if (logger?.[method] && typeof logger[method] !== 'function') {
      throw wrongType(`logger.${method}`, 'a function', Reflect.get(logger, method));
    }
  }
  return logger;
}

function directorySource(path: unknown): LoadSource {
  return { kind: 'directory', directory: absolutePath(path, 'A load path') };
}

function absolutePath(path: unknown, what: string): string {
  if (typeof path !== 'string' || path.includes('\0')) {
    throw wrongType(what, 'a string without NUL characters', path);
  }
  try {
    return resolve(path);
  } catch (cause) {
    throw new Error(`Cannot find ${path}: the current directory has been deleted.`, { cause });
  }
}

function styleToWire(style: unknown): proto.OutputStyle {
  if (style == null || style === 'expanded') return proto.OutputStyle.EXPANDED;
  if (style === 'compressed') return proto.OutputStyle.COMPRESSED;
  throw new TypeError(`Unknown style ${inspect(style)}. Use "expanded" or "compressed".`);
}

let stderrIsTerminal: boolean | undefined;

function terminalHasColour(): boolean {
  stderrIsTerminal ??= isatty(2);
  // Node's own reading of TERM, NO_COLOR and FORCE_COLOR, which needs no stream.
  return (
    (stderrIsTerminal || process.env.FORCE_COLOR !== undefined) &&
    WriteStream.prototype.getColorDepth(process.env) > 1
  );
}
