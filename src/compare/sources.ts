// From a place in the CSS back to the line of Sass behind it.

import { isAbsolute, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { EncodedSourceMap, SourceMapSegment } from '@jridgewell/trace-mapping';
import { decodedMappings, TraceMap, traceSegment } from '@jridgewell/trace-mapping';
import type { Position } from './css/stylesheet';
import type { Source } from './report';

const LONGEST_LINE = 240;

/** How a report names a file. */
export function displayPath(path: string): string {
  return (isAbsolute(path) ? relative('', path) : path).replaceAll(sep, '/');
}

export function sourceAt(file: string, line: number, lines: string[] | undefined): Source {
  const text = lines?.[line - 1]?.trim();
  return {
    file,
    line,
    text: text && text.length > LONGEST_LINE ? `${text.slice(0, LONGEST_LINE)}…` : text,
  };
}

export function linesOf(text: string): string[] {
  return text.split(/\r\n?|\n/);
}

/** Decodes nothing until it is asked, as most entries have no real change. */
export class Sources {
  private map?: TraceMap;
  private readonly files = new Map<number, { name: string; lines?: string[] }>();

  constructor(
    private readonly json: string | undefined,
    /** LibSass names its sources by path, and Dart Sass by URL. */
    private readonly hasUrls: boolean,
  ) {}

  of({ line, column }: Position): Source | undefined {
    const map = this.decoded();
    if (!map) return undefined;
    // LibSass at times maps nothing to the very start of a selector.
    const segment = traceSegment(map, line - 1, column) ?? decodedMappings(map)[line - 1]?.[0];
    return segment && this.sourceOf(segment);
  }

  /** Dart Sass maps the value of a declaration to where its variable was set. */
  ofValue({ line }: Position): Source | undefined {
    const map = this.decoded();
    const segment = map && this.hasUrls ? decodedMappings(map)[line - 1]?.[1] : undefined;
    return segment && this.sourceOf(segment);
  }

  private decoded(): TraceMap | undefined {
    if (this.json) this.map ??= new TraceMap(JSON.parse(this.json) as EncodedSourceMap);
    return this.map;
  }

  private sourceOf([, index, line]: Readonly<SourceMapSegment>): Source | undefined {
    if (index === undefined) return undefined;
    let file = this.files.get(index);
    if (!file) {
      const contents = this.map!.sourcesContent?.[index];
      const name = this.nameOf(this.map!.sources[index] ?? '');
      this.files.set(index, (file = { name, lines: contents ? linesOf(contents) : undefined }));
    }
    return sourceAt(file.name, line! + 1, file.lines);
  }

  private nameOf(source: string): string {
    try {
      if (source.startsWith('file:')) return displayPath(fileURLToPath(source));
      if (/^\w{2,}:/.test(source)) return source;
      return displayPath(resolve(this.hasUrls ? decodeURIComponent(source) : source));
    } catch {
      // An importer may name a stylesheet with any text.
      return source;
    }
  }
}
