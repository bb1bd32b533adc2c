import { basename, dirname, join, resolve, sep } from 'node:path';
import type { NodeSassImport } from '../callbacks/importers';
import type { Forecast } from '../compilation/inputs/forecast-reads';
import type { CompileResponse } from '../compilation/request';
import { factsHold } from '../files/disk-facts';
import { STYLESHEET_EXTENSIONS, syntaxOf } from '../files/lookup';
import type { ObservedDisk } from '../files/observed-disk';
import { importedUrls } from '../syntax/imports';

/** A URL that LibSass may read otherwise than we do: it has escapes, or `..` after a link. */
const UNCLEAR = /\\|[^./]\/+\.\.\//;

/**
 * LibSass reads files unseen, and even an importer that only listens would change its source maps.
 * So this follows every `@import` in their text beforehand, and notes each path that any version of
 * LibSass may try. Noting too much costs no more than a needless compilation.
 */
export class LibsassForecast implements Forecast {
  private disk?: ObservedDisk;
  /** What to follow at the start of a run. */
  private readonly leads: (() => void)[] = [];
  private readonly suppliedNames = new Set<string>();
  private readonly followed = new Set<string>();

  constructor(
    private readonly directories: string[],
    { file, data, indented }: { file?: string; data?: string; indented: boolean },
  ) {
    this.leads.push(() => {
      if (data === undefined) this.followFile(file!);
      else this.followText(data, indented, file ?? 'stdin');
    });
  }

  predict(disk: ObservedDisk): boolean {
    this.disk = disk;
    this.followed.clear();
    for (const lead of this.leads) lead();
    return true;
  }

  /** Follows what an importer answered, before LibSass does. */
  answered(url: string, prev: string, imports: NodeSassImport[]): void {
    for (const { file, contents } of imports) {
      if (contents !== undefined) this.suppliedNames.add(file ?? url);
      const lead = (): void => {
        if (contents !== undefined) this.followText(contents, false, file ?? url);
        else if (file) this.followUrl(withSlashes(file), prev);
      };
      this.leads.push(lead);
      if (this.disk) lead();
    }
  }

  confirm({ nodeSassIncludedFiles }: CompileResponse): boolean {
    const disk = this.disk!;
    const isKnown = (name: string): boolean =>
      this.suppliedNames.has(name) || disk.contents.has(resolve(name));
    return nodeSassIncludedFiles.every(isKnown) && factsHold(disk.facts());
  }

  private followText(text: string, indented: boolean, name: string): void {
    for (const url of importedUrls(text, indented)) this.followUrl(url, name);
  }

  private followUrl(url: string, from: string): void {
    const disk = this.disk!;
    if (UNCLEAR.test(url) || UNCLEAR.test(withSlashes(from))) disk.distrust();
    for (const directory of [dirname(from), ...this.directories]) {
      const path = resolve(directory, url);
      const isFile = (name: string): boolean => disk.kindOf(name) === 'file';
      const direct = spellings(path).filter(isFile);
      const isFolder = disk.kindOf(path) === 'directory';
      const indices = isFolder ? spellings(join(path, 'index')).filter(isFile) : [];
      for (const file of [...direct, ...indices]) this.followFile(file);
      // Versions differ on index files and plain CSS, but all stop at one of these.
      if (direct.some((file) => /\.s[ac]ss$/.test(file))) return;
    }
  }

  private followFile(path: string): void {
    if (this.followed.has(path)) return;
    this.followed.add(path);
    let text;
    try {
      text = this.disk!.read(path);
    } catch {
      this.disk!.distrust();
      return;
    }
    this.followText(text, syntaxOf(path) === 'indented', path);
  }
}

/** In a path on Windows a backslash is no escape. */
function withSlashes(path: string): string {
  return path.replaceAll(sep, '/');
}

function spellings(path: string): string[] {
  return [path, join(dirname(path), `_${basename(path)}`)].flatMap((stem) =>
    ['', ...STYLESHEET_EXTENSIONS].map((extension) => stem + extension),
  );
}
