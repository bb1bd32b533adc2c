import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { syntaxOf } from '../../files/lookup';
import { readStylesheet } from '../../files/text';
import type { proto } from '../../protocol/messages';
import { indentedToScss } from '../binding/indented';
import { findInclude } from '../binding/library';
import type { Import, Importer } from '../binding/run';
import type { Session } from '../channel';

const BOM = '\uFEFF';

/** What LibSass copies into the CSS without a look at the disk. */
const PLAIN_CSS = /^(?!file:)([\w-]+:)?\/\/|.\.css$/;

/**
 * The importers of one compilation, for each run of LibSass that it takes. A later run is given the
 * answers of the earlier ones, so that the user's importers hear of an import only once.
 */
export class Imports {
  readonly includePaths: string[] = [];
  /** The contents that importers gave, by the name that LibSass has for them. */
  readonly suppliedTexts = new Map<string, string>();
  private readonly importerIds: number[] = [];
  private readonly answers: (Import[] | undefined)[] = [];

  constructor(
    private readonly session: Session,
    importers: proto.InboundMessage_CompileRequest_Importer[],
  ) {
    for (const { importer } of importers) {
      if (importer.case === 'path') this.includePaths.push(importer.value);
      else if (importer.case === 'fileImporterId') this.importerIds.push(importer.value);
      else throw new Error("Under node-sass's rules there are only paths and file importers.");
    }
  }

  /** The user's importers and no more. */
  plain(): Importer | undefined {
    return this.importerIds.length > 0 ? this.replaying(true) : undefined;
  }

  /** Also decodes the files that LibSass would misread. */
  decoding(): Importer {
    return withDecoding(this.replaying(true), this.includePaths);
  }

  /** Collects the `files` that the last run reached. */
  surveying(files: Set<string>): Importer {
    return withDecoding(this.replaying(false), this.includePaths, files);
  }

  private replaying(mayAsk: boolean): Importer {
    let turn = 0;
    return (url, prev) => {
      if (mayAsk && turn === this.answers.length) this.answers.push(this.ask(url, prev));
      return this.answers[turn++];
    };
  }

  private ask(url: string, nodeSassPrev: string): Import[] | undefined {
    for (const importerId of this.importerIds) {
      const request = { importerId, url, fromImport: true, nodeSassPrev };
      const { result } = this.session.ask('fileImportRequest', request);
      if (result.case === 'error') return [{ error: result.value }];
      if (result.case === 'fileUrl') return [{ error: 'The host must answer with node_sass.' }];
      if (result.case === undefined) continue;
      for (const { file = url, contents } of result.value.imports) {
        if (contents !== undefined) this.suppliedTexts.set(file, contents);
      }
      return result.value.imports;
    }
    return undefined;
  }
}

function withDecoding(importer: Importer, includePaths: string[], files?: Set<string>): Importer {
  return (url, prev, compiler) => {
    const decoded = (name?: string): Import | undefined => {
      if (!name || PLAIN_CSS.test(name)) return undefined;
      const file = findInclude(name, [dirname(resolve(prev)), ...includePaths]);
      if (!file) return undefined;
      files?.add(resolve(file));
      const contents = decodeIfForeign(file);
      return contents === undefined ? undefined : { file, contents };
    };
    const answer = importer(url, prev, compiler);
    if (!answer) {
      const entry = decoded(url);
      return entry && [entry];
    }
    return answer.map((entry) => {
      if (entry.error !== undefined) return entry;
      if (entry.contents === undefined) return decoded(entry.file) ?? entry;
      files?.add(entry.file ?? url);
      return entry;
    });
  };
}

/**
 * Whether LibSass would misread a file. It takes only UTF-8, and in the indented syntax it takes a
 * byte-order mark for part of the first line. If the file cannot be read, LibSass says so.
 */
export function isForeign(path: string): boolean {
  let bytes;
  try {
    bytes = readFileSync(path);
  } catch {
    return false;
  }
  return !isUtf8(bytes) || (syntaxOf(path) === 'indented' && bytes.toString('utf8', 0, 3) === BOM);
}

/** A file as SCSS, unless LibSass can be left to read it. */
export function decodeIfForeign(path: string): string | undefined {
  if (!isForeign(path)) return undefined;
  const text = readStylesheet(path);
  return syntaxOf(path) === 'indented' ? indentedToScss(text, path) : text;
}
