// Turns the log events of a shared compilation into those that a call would get alone.

import type { CompileRequest } from '../../compilation/request';
import { currentDirectory, prettyUrl } from '../../files/urls';
import { proto } from '../../protocol/messages';
import { RunsAlone } from '../runs-alone';
import { TAG, untagUrl } from '../urls';

export type LogEvent = proto.OutboundMessage_LogEvent;

/** How many warnings of one deprecation Dart Sass shows unless it is `verbose`. */
const MAX_REPETITIONS = 5;

const FRAME = /^(\S+) (\d+:\d+) +(.*)$/;

interface Frame {
  owner: string;
  url: string;
  place: string;
  member: string;
}

// Every call of a library gets the library's events, and a path is slow to make relative.
const stacks = new WeakMap<LogEvent, Frame[]>();
const frameNames = new Map<string, string>();
const MAX_FRAME_NAMES = 1000;

/** What a call's own run would know when it makes a stack trace. */
export interface Viewpoint {
  entryUrl: string;
  /** The place in the entry, as `line:column`, that a recorded event's copy of the prelude stands for. */
  preludePlace?: string;
  displayUrl(canonical: string): string;
}

/** An event with the call's own URLs and stack. Throws if a tagged URL would be left in it. */
export function translateLog(event: LogEvent, viewpoint: Viewpoint): LogEvent {
  const own = { ...event, span: event.span && { ...event.span } };
  const where = untagUrl(event.span?.url);
  const url = where && (where.url || viewpoint.entryUrl);
  if (url !== undefined) own.span!.url = url;
  if (event.type === proto.LogEventType.DEBUG && url !== undefined) {
    own.formatted = prettyUrl(url) + event.formatted.slice(event.span!.url.length);
  } else if (event.stackTrace) {
    own.stackTrace = translateStack(framesOf(event), viewpoint);
    const old = indented(event.stackTrace);
    if (event.formatted.endsWith(old)) {
      own.formatted = event.formatted.slice(0, -old.length) + indented(own.stackTrace);
    }
  }
  if ([own.message, own.formatted, own.stackTrace].some((text) => text.includes(TAG))) {
    throw new RunsAlone('a warning names several stylesheets');
  }
  return own;
}

/** The place in the entry, as `line:column`, from which a stack trace starts. */
export function placeInEntry(event: LogEvent): string | undefined {
  return framesOf(event).at(-1)?.place;
}

/** The frames of a stack trace, innermost first, without those of our own modules. */
function framesOf(event: LogEvent): Frame[] {
  return stacks.get(event) ?? stacks.set(event, parseStack(event.stackTrace)).get(event)!;
}

function parseStack(stack: string): Frame[] {
  const frames = stack
    .split('\n')
    .filter(Boolean)
    .map((line) => {
      const [, tagged, place, member] = FRAME.exec(line) ?? [];
      const where = untagUrl(tagged);
      if (!where) throw new RunsAlone('a warning has an unusual stack trace');
      return { ...where, place, member };
    });
  const ours = frames.findIndex(({ owner }) => owner === 'scaffold');
  return ours < 0 ? frames : frames.slice(0, ours);
}

function translateStack(stack: Frame[], viewpoint: Viewpoint): string {
  const frames = stack.map(({ owner, url, place, member }, index, all) => {
    const isRecorded = owner === 'prelude';
    const shown = frameName(viewpoint.displayUrl((!isRecorded && url) || viewpoint.entryUrl));
    return {
      location: `${shown} ${isRecorded ? viewpoint.preludePlace : place}`,
      member: index === all.length - 1 ? 'root stylesheet' : member,
    };
  });
  const width = frames.reduce((widest, { location }) => Math.max(widest, location.length), 0);
  return frames.map(({ location, member }) => `${location.padEnd(width)}  ${member}\n`).join('');
}

function frameName(url: string): string {
  const key = `${currentDirectory()}\0${url}`;
  if (frameNames.size > MAX_FRAME_NAMES) frameNames.clear();
  return frameNames.get(key) ?? frameNames.set(key, prettyUrl(url)).get(key)!;
}

function indented(stack: string): string {
  return `${stack.trimEnd().replace(/^/gm, '    ')}\n`;
}

/** The events of one call so far. A shared compilation is verbose, so the limit is applied here. */
export class MemberLog {
  constructor(
    private readonly request: CompileRequest,
    /** What has passed the limit, in order. */
    readonly events: LogEvent[] = [],
    private readonly counts = new Map<string, number>(),
  ) {}

  copy(): MemberLog {
    return new MemberLog(this.request, [...this.events], new Map(this.counts));
  }

  wouldShow({ deprecationType: type }: LogEvent): boolean {
    return type === undefined || (this.counts.get(type) ?? 0) < MAX_REPETITIONS;
  }

  /** Returns whether the call is to see the event. */
  add(event: LogEvent): boolean {
    const isShown = this.wouldShow(event);
    const type = event.deprecationType;
    if (type !== undefined && !this.request.verbose)
      this.counts.set(type, (this.counts.get(type) ?? 0) + 1);
    if (isShown) this.events.push(event);
    return isShown;
  }

  /** The warning with which a compilation ends if the limit has held some back. */
  summary(): LogEvent | undefined {
    let omitted = 0;
    for (const count of this.counts.values()) omitted += Math.max(0, count - MAX_REPETITIONS);
    if (omitted === 0) return undefined;
    const message = `${omitted} repetitive deprecation warnings omitted.\nRun in verbose mode to see all warnings.`;
    const heading = this.request.alertColor ? '\x1b[33m\x1b[1mWarning\x1b[0m' : 'WARNING';
    return {
      $typeName: 'sass.embedded_protocol.OutboundMessage.LogEvent',
      type: proto.LogEventType.WARNING,
      message,
      formatted: `${heading}: ${message}\n`,
      stackTrace: '',
    };
  }
}
