import { recognizeInCopies } from '../util/copies';
import { isInstalledAsSass } from '../util/installed-name';
import { errorCss } from './error-css';
import type { SourceSpan } from './span';

/** @internal */
export type ExceptionFields = Pick<
  Exception,
  'message' | 'sassMessage' | 'sassStack' | 'span' | 'loadedUrls'
>;

/** `sass-embedded` starts a message with this. `sass` does not, and its tools add it themselves. */
const PREFIX = 'Error: ';

/**
 * A compilation failed because of its stylesheets or a callback. `message` is the full report, with
 * the source excerpt and the stack; `cause` is what a callback threw, if one did.
 */
export class Exception extends Error {
  /** The message alone. */
  readonly sassMessage: string;
  /** The Sass stack trace. */
  readonly sassStack: string;
  /** Where the error is. */
  readonly span: SourceSpan;
  /** The stylesheets loaded up to the error. Watch these to know when to try again. */
  declare readonly loadedUrls: URL[];

  /** @internal */
  constructor(fields: ExceptionFields, options?: ErrorOptions) {
    const { message } = fields;
    const losesPrefix = message.startsWith(PREFIX) && isInstalledAsSass();
    super(losesPrefix ? message.slice(PREFIX.length) : message, options);
    this.sassMessage = fields.sassMessage;
    this.sassStack = fields.sassStack;
    this.span = fields.span;
    // Not enumerable, or logging an error would print every file of a framework.
    const property = { value: fields.loadedUrls, writable: true, configurable: true };
    Object.defineProperty(this, 'loadedUrls', property);
  }

  override toString(): string {
    return this.message;
  }

  /** A stylesheet that shows this error at the top of the page, as `sass --error-css` writes. */
  toCssString(): string {
    return errorCss(isInstalledAsSass() ? PREFIX + this.message : this.message);
  }
}

recognizeInCopies(Exception, 'Exception');
