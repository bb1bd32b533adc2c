import { syntaxToWire } from '../callbacks/importers';
import { prettyUrl } from '../files/urls';
import type { proto } from '../protocol/messages';
import type { Answer } from '../protocol/requests';
import type { Outline } from '../syntax/outline';
import { outlineOf, variablesIn } from '../syntax/outline';
import type { TextSyntax } from '../syntax/tokenizer';
import { positionOf } from '../syntax/tokenizer';

const SYNTAXES: TextSyntax[] = ['scss', 'indented', 'css'];

/** A stylesheet as an importer, the disk or the caller gave it. */
export class Sheet {
  readonly syntax: TextSyntax;
  private outlined?: Outline;
  private mentioned?: string[];
  private lines?: number;

  constructor(
    /** Its canonical URL, which is empty for a string that has none. */
    readonly url: string,
    readonly text: string,
    syntax: proto.Syntax | undefined,
    readonly sourceMapUrl: string | undefined,
  ) {
    this.syntax = SYNTAXES.find((name) => syntaxToWire(name) === syntax) ?? 'scss';
  }

  get outline(): Outline {
    return (this.outlined ??= outlineOf(this.text, this.syntax));
  }

  /** Whether anyone has asked for its outline, and may rely on that. */
  get isOutlined(): boolean {
    return this.outlined !== undefined;
  }

  /** The variables that it mentions in any way. */
  get variables(): string[] {
    return (this.mentioned ??= [...new Set(variablesIn(this.text, this.syntax))]);
  }

  get lineCount(): number {
    return (this.lines ??= positionOf(this.text, this.text.length).line + 1);
  }

  /** The answer to the compiler's request for this stylesheet. */
  answer(): Answer {
    const { text: contents, syntax, sourceMapUrl } = this;
    const value = { contents, syntax: syntaxToWire(syntax), sourceMapUrl };
    return { result: { case: 'success', value } };
  }

  equals({ text, syntax, sourceMapUrl }: Sheet): boolean {
    return text === this.text && syntax === this.syntax && sourceMapUrl === this.sourceMapUrl;
  }

  /** Names a place in it for people, as `lib/_theme.scss:12`. */
  describe(offset: number): string {
    return `${prettyUrl(this.url)}:${positionOf(this.text, offset).line + 1}`;
  }
}
