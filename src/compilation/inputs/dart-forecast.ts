import { isUtf8 } from 'node:buffer';
import { statSync } from 'node:fs';
import { syntaxOf } from '../../files/lookup';
import type { ObservedDisk } from '../../files/observed-disk';
import { findPlainLoad } from '../../files/plain-load';
import { fileUrl } from '../../files/urls';
import { proto } from '../../protocol/messages';
import type { Plan } from '../request';
import type { Forecast } from './forecast-reads';

/** Also in comments and strings: to follow too much is harmless, and to parse would be a risk. */
const RULE = /@(import|use|forward)/g;

/** One URL after a rule's name or a comma, which means the same to us and to the compiler. */
const PLAIN_URL = /\s*(["'])(sass:\w+|[\w.~@-][\w./~@-]*)\1\s*(,?)/y;

/** Text that may load a stylesheet in some other way: by an escaped name, or through `sass:meta`. */
const OTHER_LOADS = /@[\w-]*\\|sass:meta/;

/**
 * Serving every file costs Dart Sass two round trips each. Where the loads are plain to see, this
 * follows them beforehand, and the compiler reads the files itself. At any doubt it declines.
 */
export class DartForecast implements Forecast {
  /** How each file looked just before we read it. */
  private readonly stamps = new Map<string, string>();

  constructor(private readonly plan: Plan) {}

  predict(disk: ObservedDisk): boolean {
    const { request, sources } = this.plan;
    const { input, globalFunctions } = request;
    const loadPaths = sources.flatMap((source) =>
      source.kind === 'directory' ? source.directory : [],
    );
    if (loadPaths.length < sources.length || globalFunctions?.length) return false;

    const followText = (text: string, containingUrl: string): boolean =>
      loadsIn(text)?.every(({ url, fromImport }) => {
        const path = findPlainLoad({ url, fromImport, containingUrl }, loadPaths, disk);
        return path === undefined || followFile(path);
      }) ?? false;
    const followFile = (path: string): boolean => {
      if (this.stamps.has(path)) return true;
      this.stamps.set(path, stampOf(path));
      const text = disk.read(path);
      const isPlain = syntaxOf(path) !== 'indented' && isUtf8(disk.contents.get(path)!);
      return isPlain && followText(text, fileUrl(path));
    };

    this.stamps.clear();
    try {
      if (input?.case !== 'string') return followFile(disk.canonical(input!.value!));
      const { source = '', url = '', syntax } = input.value;
      if (syntax === proto.Syntax.INDENTED) return false;
      return followText(source, url);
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
      const untouched = [...this.stamps].every(([path, stamp]) => stampOf(path) === stamp);
      return untouched && imported.every((url) => known.has(url));
    } catch {
      return false;
    }
  }
}

/** Every load that a stylesheet may have, or `undefined` if one is not plain. */
function loadsIn(text: string): { url: string; fromImport: boolean }[] | undefined {
  if (OTHER_LOADS.test(text)) return undefined;
  const loads = [];
  for (const { 0: rule, index } of text.matchAll(RULE)) {
    PLAIN_URL.lastIndex = index + rule.length;
    for (let more = true; more;) {
      const match = PLAIN_URL.exec(text);
      if (!match) return undefined;
      if (!match[2].startsWith('sass:'))
        loads.push({ url: match[2], fromImport: rule === '@import' });
      more = match[3] === ',';
    }
    // A comment or a modifier may hide the rest of a list.
    if (rule === '@import' && !/[;}]/.test(text[PLAIN_URL.lastIndex] ?? ';')) return undefined;
  }
  return loads;
}

/** Throws where times count in whole seconds, since an edit may then leave them as they were. */
function stampOf(path: string): string {
  const stats = statSync(path);
  const { ino, ctimeMs } = stats;
  if (!stats.isFile()) throw new Error(`${path} can be read only once.`);
  if (ctimeMs % 1000 === 0) throw new Error(`The time of ${path} is too coarse.`);
  return `${ino} ${ctimeMs}`;
}
