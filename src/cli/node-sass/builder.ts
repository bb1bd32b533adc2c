import { mkdirSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { inspect } from 'node:util';
import { disk } from '../../files/lookup';
import type { LegacyException, LegacyResult } from '../../legacy/options';
import type { Options } from '../../node-sass/options';
import { contextOf } from '../../node-sass/options';
import { renderInContext } from '../../node-sass/render';
import { importModule } from '../load-module';
import type { Flags } from './flags';
import { writeOutput } from './output-file';
import type { Target } from './targets';

/** Compiles, writes and reports as the flags say. */
export class Builder {
  private readonly options: Options;

  /** Loads the modules that the flags name. */
  static async create(flags: Flags): Promise<Builder> {
    const importer = flags.importer && (await importModule(flags.importer, '--importer'));
    const functions = flags.functions && (await importModule(flags.functions, '--functions'));
    return new Builder(flags, { importer, functions } as Options);
  }

  private constructor(
    private readonly flags: Flags,
    callbacks: Options,
  ) {
    const { indentWidth, precision } = flags;
    this.options = {
      ...callbacks,
      includePaths: flags.includePaths,
      indentedSyntax: flags.indentedSyntax,
      outputStyle: flags.outputStyle as Options['outputStyle'],
      indentType: flags.indentType as Options['indentType'],
      indentWidth: Number(indentWidth),
      linefeed: flags.linefeed as Options['linefeed'],
      precision: Number(precision),
      sourceComments: flags.sourceComments,
      sourceMapContents: flags.sourceMapContents,
      sourceMapEmbed: flags.sourceMapEmbed,
      sourceMapRoot: flags.sourceMapRoot,
      omitSourceMapUrl: flags.omitSourceMapUrl,
    };
  }

  async compile(
    { file, outFile, mapFile }: Target,
    more: Options = {},
    adapt?: Parameters<typeof renderInContext>[1],
  ): Promise<LegacyResult> {
    const options = { ...this.options, file, outFile, sourceMap: mapFile, ...more };
    return renderInContext(contextOf(options, undefined), adapt);
  }

  /** Returns whether it went well. */
  async build(target: Target, more?: Options): Promise<boolean> {
    try {
      this.write(target, await this.compile(target, more));
      return true;
    } catch (error) {
      this.reportError(error);
      return false;
    }
  }

  write({ outFile, mapFile }: Target, { css, map, stats }: LegacyResult): void {
    if (outFile === undefined) {
      process.stdout.write(css);
      if (map && !this.flags.sourceMapEmbed) process.stdout.write(map);
      return;
    }
    // `node-sass *.scss` names a stylesheet as the output.
    const sources = stats.includedFiles.map((name) => resolve(name));
    const isSource = (path = ''): boolean =>
      sources.includes(path) || (/\.s[ac]ss$/.test(path) && disk.kindOf(path) === 'file');
    const source = [outFile, mapFile].find(isSource);
    if (source) throw new Error(`Will not write over the stylesheet ${source}.`);

    this.report(paint('green', 'Rendering Complete, saving .css file...', process.stdout));
    // The map first: whoever notices new CSS then finds the map that goes with it.
    if (map && mapFile) this.save('Source Map', mapFile, map);
    this.save('CSS', outFile, css);
  }

  report(progress: string): void {
    if (!this.flags.quiet) console.log(progress);
  }

  reportError(error: unknown): void {
    const { status, file, line, column, message, formatted } = error as LegacyException;
    const fields = { status, file, line, column, message, formatted };
    const text = status === undefined ? message : JSON.stringify(fields, null, 2);
    console.error(paint('red', text, process.stderr) + (this.flags.errorBell ? '\x07' : ''));
  }

  private save(what: string, path: string, contents: Buffer): void {
    try {
      mkdirSync(dirname(path), { recursive: true });
      writeOutput(path, contents);
    } catch (cause) {
      throw new Error(`Cannot write ${path}: ${(cause as Error).message}`, { cause });
    }
    this.report(paint('green', `Wrote ${what} to ${path}`, process.stdout));
  }
}

function paint(colour: 'red' | 'green', text: string, stream: NodeJS.WriteStream): string {
  const [on, off] = inspect.colors[colour]!;
  return stream.isTTY && stream.hasColors() ? `\x1b[${on}m${text}\x1b[${off}m` : text;
}
