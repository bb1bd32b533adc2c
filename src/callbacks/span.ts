import type { proto } from '../protocol/messages';
import { urlFromWire } from './urls';

/** A point in a stylesheet. All three numbers count from 0. */
export interface SourceLocation {
  /** In UTF-16 code units from the start of the file. */
  offset: number;
  line: number;
  column: number;
}

/** A stretch of a stylesheet. */
export interface SourceSpan {
  start: SourceLocation;
  /** The first point after the span. */
  end: SourceLocation;
  /** The canonical URL of the stylesheet, if it has one. */
  url?: URL;
  text: string;
  /** The whole lines that the span touches. */
  context?: string;
}

export function spanFromWire(span: proto.SourceSpan | undefined): SourceSpan {
  return {
    text: span?.text ?? '',
    start: locationFromWire(span?.start),
    end: locationFromWire(span?.end ?? span?.start),
    url: span?.url ? urlFromWire(span.url) : undefined,
    context: span?.context || undefined,
  };
}

function locationFromWire(location: SourceLocation | undefined): SourceLocation {
  const { offset = 0, line = 0, column = 0 } = location ?? {};
  return { offset, line, column };
}
