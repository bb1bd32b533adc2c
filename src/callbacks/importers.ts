import { inspect } from 'node:util';
import { schemeOf } from '../files/urls';
import type { InboundInit, Payload } from '../protocol/messages';
import { proto } from '../protocol/messages';
import type { PromiseOr } from '../util/promise-or';
import { andThen, refusePromise } from '../util/promise-or';
import type { CanonicalizeContext, FileImporter, Importer, ImporterResult } from './importer-types';
import { packageDirectoryOf } from './node-package-importer';
import { absoluteUrlToWire, urlFromWire } from './urls';

/** One place where the compiler looks for stylesheets. Its index is its id on the wire. */
export type LoadSource =
  | { kind: 'importer'; importer: Importer; schemes: string[] }
  | { kind: 'file-importer'; importer: FileImporter }
  | { kind: 'packages'; directory: string }
  | { kind: 'directory'; directory: string };

export type ImporterInit = NonNullable<Payload<InboundInit, 'compileRequest'>['importers']>[number];

export type NodeSassImport = Omit<proto.NodeSassImports_Import, '$typeName'>;

/** What the LibSass engine asks in the place of `findFileUrl`, under node-sass's rules. */
export interface NodeSassImporter extends FileImporter {
  findImports(url: string, prev: string): PromiseOr<NodeSassImport[] | undefined>;
}

type Response<Case> = PromiseOr<Payload<InboundInit, Case>>;

/** Sorts an entry of the `importers` option into its kind, or throws if it is none. */
export function loadSourceOf(value: unknown): LoadSource {
  const importer = Object(value) as Partial<Record<keyof Importer, unknown>>;
  const directory = packageDirectoryOf(importer);
  if (directory !== undefined) return { kind: 'packages', directory };

  if (importer.canonicalize && importer.findFileUrl) {
    throw new TypeError(
      `An importer may not have both canonicalize() and findFileUrl(): ${inspect(value)}`,
    );
  }
  if (typeof importer.findFileUrl === 'function') {
    return { kind: 'file-importer', importer: importer as FileImporter };
  }
  if (typeof importer.canonicalize !== 'function' || typeof importer.load !== 'function') {
    throw new TypeError(
      `An importer must have either canonicalize() and load(), or findFileUrl(): ${inspect(value)}`,
    );
  }
  const schemes: unknown[] = [importer.nonCanonicalScheme ?? []].flat();
  if (!schemes.every((scheme) => typeof scheme === 'string')) {
    throw new TypeError(`nonCanonicalScheme must be one or more strings: ${inspect(schemes)}`);
  }
  return { kind: 'importer', importer: importer as Importer, schemes };
}

export function loadSourceToWire(source: LoadSource, id: number): ImporterInit {
  switch (source.kind) {
    case 'importer':
      return { importer: { case: 'importerId', value: id }, nonCanonicalScheme: source.schemes };
    case 'file-importer':
      return { importer: { case: 'fileImporterId', value: id } };
    case 'directory':
      return { importer: { case: 'path', value: source.directory } };
    case 'packages': {
      const value = { entryPointDirectory: source.directory };
      return { importer: { case: 'nodePackageImporter', value } };
    }
  }
}

export function syntaxToWire(syntax: unknown): proto.Syntax {
  if (syntax === 'scss') return proto.Syntax.SCSS;
  if (syntax === 'indented') return proto.Syntax.INDENTED;
  if (syntax === 'css') return proto.Syntax.CSS;
  throw new TypeError(`Unknown syntax ${inspect(syntax)}. Use "scss", "indented" or "css".`);
}

/** Answers the compiler's requests to the user's importers. Every method may throw or reject. */
export class Importers {
  constructor(
    private readonly sources: LoadSource[],
    private readonly sync: boolean,
  ) {}

  canonicalize(
    request: proto.OutboundMessage_CanonicalizeRequest,
  ): Response<'canonicalizeResponse'> {
    const { importer } = this.source(request.importerId, 'importer');
    const context = new Context(request);
    return this.after('canonicalize()', importer.canonicalize(request.url, context), (url) => ({
      result: url ? { case: 'url', value: absoluteUrlToWire(url, 'A canonical URL') } : undefined,
      containingUrlUnused: !Context.wasRead(context),
    }));
  }

  load(request: proto.OutboundMessage_ImportRequest): Response<'importResponse'> {
    const { importer } = this.source(request.importerId, 'importer');
    return this.after('load()', importer.load(urlFromWire(request.url)), (result) =>
      result ? { result: { case: 'success', value: resultToWire(result) } } : {},
    );
  }

  findFileUrl(request: proto.OutboundMessage_FileImportRequest): Response<'fileImportResponse'> {
    const { importer } = this.source(request.importerId, 'file-importer');
    if (request.nodeSassPrev !== undefined) {
      const answer = (importer as NodeSassImporter).findImports(request.url, request.nodeSassPrev);
      return andThen(answer, (imports) => ({
        result: imports && { case: 'nodeSass', value: { imports } },
      }));
    }
    const context = new Context(request);
    return this.after('findFileUrl()', importer.findFileUrl(request.url, context), (url) => ({
      result: url ? { case: 'fileUrl', value: fileUrlToWire(url) } : undefined,
      containingUrlUnused: !Context.wasRead(context),
    }));
  }

  private source<Kind extends LoadSource['kind']>(
    id: number,
    kind: Kind,
  ): Extract<LoadSource, { kind: Kind }> {
    const source = this.sources[id] as LoadSource | undefined;
    if (source?.kind !== kind)
      throw new Error(`The compiler asked for an unknown importer, ${id}.`);
    return source as Extract<LoadSource, { kind: Kind }>;
  }

  private after<T, U>(method: string, result: PromiseOr<T>, next: (value: T) => U): PromiseOr<U> {
    return andThen(this.sync ? refusePromise(result, `An importer's ${method}`) : result, next);
  }
}

class Context implements CanonicalizeContext {
  readonly fromImport: boolean;
  readonly #containingUrl: string | undefined;
  #read = false;

  constructor(request: { fromImport: boolean; containingUrl?: string }) {
    this.fromImport = request.fromImport;
    this.#containingUrl = request.containingUrl;
  }

  get containingUrl(): URL | null {
    this.#read = true;
    return this.#containingUrl ? urlFromWire(this.#containingUrl) : null;
  }

  static wasRead(context: Context): boolean {
    return context.#read;
  }
}

function resultToWire({ contents, syntax, sourceMapUrl }: ImporterResult): {
  contents: string;
  syntax: proto.Syntax;
  sourceMapUrl?: string;
} {
  if (typeof contents !== 'string') {
    const type = (contents as object | undefined)?.constructor?.name ?? String(contents);
    throw new TypeError(`Invalid argument (contents): must be a string but was: ${type}`);
  }
  return {
    contents,
    syntax: syntaxToWire(syntax),
    sourceMapUrl: sourceMapUrl
      ? absoluteUrlToWire(sourceMapUrl, 'Invalid argument (sourceMapUrl):')
      : undefined,
  };
}

function fileUrlToWire(url: URL): string {
  if (schemeOf(String(url)) !== 'file') {
    throw new TypeError(`findFileUrl() must return a file: URL, was "${String(url)}".`);
  }
  return absoluteUrlToWire(url, 'The URL from findFileUrl()');
}
