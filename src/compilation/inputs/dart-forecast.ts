import { isUtf8 } from 'node:buffer';
import type { Stats } from 'node:fs';
import { statSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { factsHold } from '../../files/disk-facts';
import { syntaxOf } from '../../files/lookup';
import type { ObservedDisk } from '../../files/observed-disk';
import { findPlainLoad } from '../../files/plain-load';
import { fileUrl } from '../../files/urls';
import type { proto } from '../../protocol/messages';
import type { Load } from '../../syntax/loads';
import type { Outline, Reference } from '../../syntax/outline';
import { outlineOf } from '../../syntax/outline';
import type { TextSyntax } from '../../syntax/tokenizer';
import { wallClock } from '../../util/timers';
import type { Plan } from '../request';
import type { Forecast } from './forecast-reads';
import { syntaxFromWire } from './wire-syntax';

type Stamp = Pick<Stats, 'ino' | 'ctimeMs'>;

/** The times of files move in ticks of the kernel, which are shorter than this. */
const CLOCK_TICK_MS = 20;

/** Most of a library's files load nothing, and need no closer look. An escape may spell anything. */
const MAY_LOAD = /@(?:use|forward|import)|load[-_]css|apply|\\/;

/**
 * Serving every file costs Dart Sass two round trips each. Where the loads are plain to see, this
 * follows them beforehand, and the compiler reads the files itself. At any doubt it declines.
 */
export class DartForecast implements Forecast {
  /** How each file looked just before we read it. */
  private readonly stamps = new Map<string, Stamp>();
  /** Set if a file was so new that another edit could have got the same time. */
  private diskToRecheck?: ObservedDisk;

  constructor(private readonly plan: Plan) {}

  predict(disk: ObservedDisk): boolean {
    const { request, sources } = this.plan;
    const { input, globalFunctions } = request;
    const loadPaths = sources.flatMap((source) =>
      source.kind === 'directory' ? source.directory : [],
    );
    if (loadPaths.length < sources.length || globalFunctions?.length) return false;

    const followText = (text: string, syntax: TextSyntax, containingUrl: string): boolean =>
      loadsIn(text, syntax)?.every(({ url, rule }) => {
        const load = { url, fromImport: rule === 'import', containingUrl };
        const path = findPlainLoad(load, loadPaths, disk);
        return path === undefined || followFile(path);
      }) ?? false;
    const followFile = (path: string): boolean => {
      if (this.stamps.has(path)) return true;
      const stamp = stampOf(path);
      this.stamps.set(path, stamp);
      if (wallClock() - stamp.ctimeMs < CLOCK_TICK_MS) this.diskToRecheck = disk;
      const text = disk.read(path);
      return isUtf8(disk.contents.get(path)!) && followText(text, syntaxOf(path), fileUrl(path));
    };

    this.stamps.clear();
    try {
      if (input?.case !== 'string') return followFile(disk.canonical(input!.value!));
      const { source = '', url = '', syntax } = input.value;
      return followText(source, syntaxFromWire(syntax), url);
    } catch {
      return false;
    }
  }

  /** The stamps show even an edit that was undone before the compilation ended. */
  confirm({ loadedUrls }: proto.OutboundMessage_CompileResponse): boolean {
    const { input } = this.plan.request;
    const known = new Set([...this.stamps.keys()].map(fileUrl));
    const imported = input?.case === 'string' && input.value.url ? loadedUrls.slice(1) : loadedUrls;
    try {
      const untouched = [...this.stamps].every(([path, stamp]) =>
        isDeepStrictEqual(stampOf(path), stamp),
      );
      const unchanged = untouched && (!this.diskToRecheck || factsHold(this.diskToRecheck.facts()));
      return unchanged && imported.every((url) => known.has(url));
    } catch {
      return false;
    }
  }
}

/** Every file that a stylesheet may load, or `undefined` if only running it can tell. */
function loadsIn(text: string, syntax: TextSyntax): Load[] | undefined {
  if (!MAY_LOAD.test(text)) return [];
  const outline = outlineOf(text, syntax);
  if (mayComputeLoads(outline)) return undefined;
  return outline.loads.filter(({ url, isPlainCss }) => !isPlainCss && !url.startsWith('sass:'));
}

/** Whether it may include `meta.load-css()`: by name, with a prefix, or through `meta.apply()`. */
export function mayComputeLoads({ top, callables, unsure }: Outline): boolean {
  const mayLoad = ({ kind, name }: Reference): boolean =>
    kind === 'mixin' && /(?:load-css|apply)$/.test(name);
  return unsure !== undefined || [top, ...callables].some(({ calls }) => calls.some(mayLoad));
}

/** Throws where times count in whole seconds, since an edit may then leave them as they were. */
function stampOf(path: string): Stamp {
  const stats = statSync(path);
  const { ino, ctimeMs } = stats;
  if (!stats.isFile()) throw new Error(`${path} can be read only once.`);
  if (ctimeMs % 1000 === 0) throw new Error(`The time of ${path} is too coarse.`);
  return { ino, ctimeMs };
}
