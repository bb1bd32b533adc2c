import { Exception } from '../callbacks/exception';
import { spanFromWire } from '../callbacks/span';
import { urlFromWire } from '../callbacks/urls';
import { CompilerError } from '../util/compiler-error';
import type { CompileResponse } from './request';

/** A version 3 source map, typed as `source-map-js` types it. */
export interface RawSourceMap {
  version: string;
  file?: string;
  sourceRoot?: string;
  sources: string[];
  sourcesContent?: string[];
  names: string[];
  mappings: string;
}

/** What a successful compilation gives. */
export interface CompileResult {
  css: string;
  /** The entry and every stylesheet that it pulled in, by canonical URL. Watch these to rebuild. */
  loadedUrls: URL[];
  /** Set if the `sourceMap` option was. */
  sourceMap?: RawSourceMap;
}

/** Makes a fresh result of a response, or throws its failure. */
export function resultOf(response: CompileResponse, thrown?: ErrorOptions): CompileResult {
  const { result } = response;
  const loadedUrls = parsed(() => response.loadedUrls.map(urlFromWire));
  if (result.case === 'failure') {
    const { message, formatted, stackTrace, span } = result.value;
    const fields = {
      message: formatted || `Error: ${message}`,
      sassMessage: message,
      sassStack: stackTrace,
      span: parsed(() => spanFromWire(span)),
      loadedUrls,
    };
    throw new Exception(fields, thrown);
  }
  const { css, sourceMap } = result.value!;
  if (!sourceMap) return { css, loadedUrls };
  return { css, loadedUrls, sourceMap: parsed(() => JSON.parse(sourceMap) as RawSourceMap) };
}

function parsed<T>(parse: () => T): T {
  try {
    return parse();
  } catch (cause) {
    const message = `The Sass compiler sent a malformed result (${String(cause)}).`;
    throw new CompilerError('PROTOCOL_ERROR', message, { cause });
  }
}
