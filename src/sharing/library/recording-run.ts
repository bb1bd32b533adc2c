import { Cancellation } from '../../compilation/cancellation';
import type { CompileResponse } from '../../compilation/request';
import type { Runnable } from '../../compilation/runnable';
import type { Request } from '../../protocol/requests';
import { encodeResponse } from '../../protocol/requests';
import type { PromiseOr } from '../../util/promise-or';
import type { Group } from '../group/group';
import { EMPTY_URL, FIRST_ROW_URL } from '../group/scaffold';
import { hazardsOf } from '../hazards/hazards';
import type { LogEvent } from '../member/member-log';
import type { Run } from '../run';
import { foundAnswer } from '../run';
import { asReason } from '../runs-alone';
import { tagUrl } from '../urls';
import type { Library } from './library';
import type { Recording } from './recording';

/** The compiler looks this up when it has loaded the library. */
const PAUSE_URL = tagUrl('scaffold', FIRST_ROW_URL);

/**
 * Runs a recording, and keeps the compiler waiting once the library is loaded. The first group can
 * then go on in the same compilation, and need not load the library again.
 */
export class RecordingRun implements Runnable {
  readonly launch;
  readonly plan;
  readonly cancellation = new Cancellation();
  readonly admitted = true;
  /** Resolves when the recording is over, whether or not the compiler is kept waiting. */
  readonly recorded: Promise<void>;
  /** The library that is loaded, for as long as the compiler is kept waiting. */
  library?: Library;

  private readonly response: Promise<CompileResponse>;
  private group?: Group;
  private onPause!: () => void;
  private resume?: (url: string) => void;

  constructor(
    private readonly recording: Recording,
    run: Run,
  ) {
    this.launch = recording.launch;
    this.plan = recording.plan;
    recording.cancellation.onCancel((reason) => this.resume ?? this.cancellation.cancel(reason));
    const paused = new Promise<void>((resolve) => (this.onPause = resolve));
    this.response = run(this);
    const ended = this.response.then(
      (response) => void (this.group ?? recording.end(response)),
      (error) => void (recording.failure ??= asReason(error)),
    );
    this.recorded = Promise.race([paused, ended.then(() => void (this.library = undefined))]);
  }

  /** Lets a group go on from here. */
  continueWith(group: Group): Promise<CompileResponse> {
    this.group = group;
    this.library = undefined;
    group.takeOver(this.recording.openingLogs, this.recording.preludeUrl);
    group.cancellation.onCancel((reason) => this.cancellation.cancel(reason));
    this.resume!(FIRST_ROW_URL);
    return this.response;
  }

  /** Lets the compiler finish, as no group wants to go on from here. */
  release(): void {
    if (this.library) this.resume!(EMPTY_URL);
    this.library = undefined;
  }

  begin(): Uint8Array {
    return this.recording.begin();
  }

  respond(request: Request, bytes: Uint8Array): PromiseOr<Uint8Array> {
    if (this.group) return this.group.respond(request, bytes);
    const isPause = request.case === 'canonicalizeRequest' && request.value.url === PAUSE_URL;
    if (!isPause || this.recording.failure) return this.recording.respond(request);

    const goOnWith = (url: string): Uint8Array =>
      encodeResponse(request, foundAnswer('scaffold', url));
    const library = this.recording.complete();
    const { refusal, importedCode } = hazardsOf(library);
    // Imports that each call runs for itself must not have run before.
    if (refusal || (library.load.rule === 'import' && !importedCode)) return goOnWith(EMPTY_URL);
    this.library = library;
    this.onPause();
    return new Promise((resolve) => (this.resume = (url) => resolve(goOnWith(url))));
  }

  log(event: LogEvent): void {
    (this.group ?? this.recording).log(event);
  }

  survives(): boolean {
    return false;
  }
}
