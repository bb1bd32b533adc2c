// Turns a caller's options into a compile request, refusing what would be fatal in the compiler.

import { delimiter, resolve } from 'node:path';
import { isatty, WriteStream } from 'node:tty';
import { inspect } from 'node:util';
import { readDescriptorPath } from '../callbacks/descriptors';
import { functionsOf } from '../callbacks/functions';
import type { LoadSource } from '../callbacks/importers';
import { loadSourceOf, loadSourceToWire, syntaxToWire } from '../callbacks/importers';
import { Logger } from '../callbacks/logger';
import { urlToWire } from '../callbacks/urls';
import { deprecationFields } from '../deprecations';
import { fileUrl } from '../files/urls';
import type { InboundInit, Payload } from '../protocol/messages';
import { proto } from '../protocol/messages';
import { wrongType } from '../util/check';
import type { Forecast } from './inputs/forecast-reads';
import type { StringOptions } from './options';

export type CompileRequest = Exclude<Payload<InboundInit, 'compileRequest'>, { $typeName: string }>;

export type StringInput = Exclude<
  Payload<CompileRequest['input'], 'string'>,
  { $typeName: string }
>;

export type Input = { path: string } | { source: string };

export type CompileResponse = proto.OutboundMessage_CompileResponse;

/** What a caller wants compiled. All but `input` and `options` is for the APIs built on top. */
export interface Description {
  input: Input;
  options?: StringOptions<'sync'> | StringOptions<'async'> | null;
  loadRules?: LoadRules;
  /** Returns the request to send in the place of the one that the options make. */
  amendRequest?: (request: CompileRequest) => CompileRequest;
  /** Changes a log event before the logger gets it, or drops it by returning `false`. */
  amendLog?: (event: proto.OutboundMessage_LogEvent) => boolean;
}

/** Where an API finds stylesheets otherwise than the modern one. */
export interface LoadRules {
  /** Set if the compiler finds files by rules of its own, so that we cannot read them for it. */
  forecast?: Forecast;
  /** Leaves `SASS_PATH` out. */
  ignoresSassPath?: boolean;
  /** Set for a sealed bundle, whose files nothing outside the call may see or stand in for. */
  sealed?: boolean;
  /** A digest of all that the importers serve, if they are our own and only look things up in it. */
  importerDigest?: () => string;
  /** Takes `#alias` for a name that importers may know, and not for the file that it stands in. */
  hashAliases?: boolean;
  /** The scheme of the URLs that its importers make up. For any other they get the containing URL. */
  importerScheme?: string;
}

export interface Plan {
  readonly request: Readonly<CompileRequest>;
  /** Indexed by importer id. The entry's own importer, if any, is last. */
  readonly sources: LoadSource[];
  readonly loadRules: LoadRules;
}

export function planCompilation(description: Description): Plan {
  const { input, loadRules = {}, amendRequest } = description;
  const options = optionsOf(description);
  const loadPaths = listOption(options.loadPaths, 'loadPaths').concat(
    loadRules.ignoresSassPath ? [] : sassPath(),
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
    ...deprecationFields(options),
  };

  request.input = inputToWire(input, options, sources);
  request.globalFunctions = functionsOf(options.functions).map(([signature]) => signature);
  return { request: amendRequest?.(request) ?? request, sources, loadRules };
}

export function optionsOf({ options }: Description): StringOptions<'async'> {
  // Sync callbacks are async ones that happen to return no promise.
  return (options ?? {}) as StringOptions<'async'>;
}

/** Adds the entry's own importer, if it has one, to `sources`. */
function inputToWire(
  input: Input,
  options: StringOptions<'async'>,
  sources: LoadSource[],
): CompileRequest['input'] {
  if ('path' in input) {
    const path = absolutePath(input.path, 'The path to compile');
    const source = readDescriptorPath(path);
    if (source === undefined) return { case: 'path', value: path };
    return { case: 'string', value: { source, url: fileUrl(path) } };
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
  return { case: 'string', value };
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
