import type { CompileResponse } from '../../compilation/request';
import { prettyUrl } from '../../files/urls';
import { isSaidByStylesheet, proto } from '../../protocol/messages';
import type { Answer, FunctionRequest } from '../../protocol/requests';
import { mayUseChance } from '../../syntax/chance';
import type { PromiseOr } from '../../util/promise-or';
import { andThen } from '../../util/promise-or';
import type { Verdict } from '../hazards/hazards';
import { hazardsOf } from '../hazards/hazards';
import type { Library } from '../library/library';
import { Links } from '../library/links';
import type { Lookup } from '../member/import-cache';
import type { Member } from '../member/member';
import type { LogEvent } from '../member/member-log';
import { MemberLog, placeInEntry } from '../member/member-log';
import { foundAnswer, urlAnswer } from '../run';
import { RunsAlone } from '../runs-alone';
import type { Sheet } from '../sheet';
import type { Owner } from '../urls';
import { commonUrl, TAG, tagUrl, untagUrl } from '../urls';
import type { Editions } from './editions';
import { SeatedPrelude } from './seated-prelude';
import type { Output } from './split';
import { MARKER_LINE } from './split';

const FEW_SHEETS = 8;

/** One call's turn in a shared compilation. It gives the compiler's requests to that call. */
export class Seat {
  /** Why no call may follow this one in the compilation. */
  mustBeLast?: string;

  /** The entry and the stylesheets that are not the library's, in the order of loading. */
  private readonly own: Sheet[];
  private readonly links: Links;
  private readonly prelude: SeatedPrelude;
  private readonly preludePlaces: string[];
  private phase: 'parsing' | 'prelude' | 'body' = 'parsing';
  private verdict: Verdict = {};
  /** How many of its own stylesheets are known to leave nothing to chance. */
  private sheetsWithoutChance = 0;

  constructor(
    readonly member: Member,
    readonly owner: Owner,
    private readonly library: Library,
    editions: Editions,
    /** What the compiler had to say about the options, which it says first. */
    openingLogs: LogEvent[],
  ) {
    const { entry } = member;
    this.own = [entry.sheet];
    this.links = new Links(library.links);
    this.prelude = new SeatedPrelude(member, library, this.links, editions);
    this.preludePlaces = library.chain.map((_, depth) => member.placeOf(depth));
    // The log starts again. The transcript keeps from the logger what it has had.
    member.restore({ ...member.matched.get(library)!, log: new MemberLog(entry.request) });
    for (const event of openingLogs) member.report(event);
  }

  /** The answer to the lookup of the entry. */
  findEntry(): Answer {
    const { owner, member, prelude } = this;
    return urlAnswer(
      prelude.isCommon ? commonUrl(owner, prelude.edition) : tagUrl(owner, member.entry.sheet.url),
    );
  }

  /** Whether the compiler is past the loads for which the library's record has the answers. */
  get isPastPrelude(): boolean {
    return this.phase === 'body';
  }

  lookUp(lookup: Lookup, from: Owner): PromiseOr<Answer> {
    if (this.phase === 'parsing') this.startPrelude();
    const recorded = (from === this.owner || from === 'common') && this.prelude.answer(lookup);
    if (recorded) return recorded;

    this.phase = 'body';
    // The compiler would keep the answer to a relative lookup in the library for the next calls.
    if (from !== this.owner && lookup.isRelative) {
      throw new RunsAlone(`the library loads ${prettyUrl(lookup.url)} only for this call`);
    }
    const { imports, loader } = this.member;
    return andThen(
      imports.find(lookup, () => loader.canonicalize(lookup)),
      (found) => {
        this.links.add(lookup, found);
        if (found === undefined || !this.library.sheets.has(found))
          return foundAnswer(this.owner, found);
        this.prelude.checkRepeated(found);
        if (lookup.fromImport || this.library.modules.has(found))
          return foundAnswer('library', found);
        throw new RunsAlone(`it has both @import and @use of ${prettyUrl(found)}`);
      },
    );
  }

  load(importer: number, url: string): PromiseOr<Answer> {
    const { entry, loader } = this.member;
    if (this.phase === 'parsing') {
      if (url && url !== entry.sheet.url)
        throw new RunsAlone(`${entry.sheet.url} is an unusual URL`);
      return entry.sheet.answer();
    }
    return andThen(loader.load(importer, url), (sheet) => {
      this.prelude.checkPartial(sheet);
      this.own.push(sheet);
      return sheet.answer();
    });
  }

  callFunction(request: FunctionRequest, bytes: Uint8Array): PromiseOr<Uint8Array> {
    // If the group fails, the call's own run must make the same request, or the function runs twice.
    if (request.value.arguments.some(holdsReference))
      throw new RunsAlone('it passes a function, a mixin or a module to a custom function');
    this.refuseChance();
    return this.member.compilation.callbacks.ask(request, bytes);
  }

  log(event: LogEvent): void {
    const isDebug = event.type === proto.LogEventType.DEBUG;
    // What the prelude says has been passed on from the record.
    if (this.phase === 'prelude' && this.preludePlaces.includes(placeInEntry(event)!)) return;
    if (isSaidByStylesheet(event)) this.refuseChance();
    // The compiler gives such a warning once, so the next calls would miss it.
    if (!isDebug && untagUrl(event.span?.url)?.owner === 'library') {
      this.mustBeLast ??= `the library gives a warning at ${prettyUrl(untagUrl(event.span!.url)!.url)}:${event.span!.start!.line + 1}`;
    }
    this.member.report(this.member.translate(event));
  }

  /** Ends the call's turn. Throws if it may have spoiled the CSS of the whole compilation. */
  end(): void {
    this.verdict = this.judge();
    if (this.verdict.spoils) throw new RunsAlone(this.verdict.spoils);
    this.mustBeLast ??= this.verdict.changesState;
    // Here each stylesheet costs two round trips, which a small library does not make up for.
    if (this.own.length > Math.max(FEW_SHEETS, this.library.sheets.size)) {
      this.mustBeLast ??= 'the calls load more stylesheets of their own than they share';
    }
  }

  /** Gives the call its part of a response. */
  deliver(response: CompileResponse, output: Output): void {
    const { member, library, own } = this;
    const sheets = [own[0], ...library.sheets.values(), ...own.slice(1)];
    if (output.followsLibrary && output.startsWithComment && this.verdict.mayJoinComment) {
      throw new RunsAlone(
        "its CSS starts with a comment that may belong on the library's last line",
      );
    }
    if (output.css.includes(TAG) || sheets.some(isTooLong)) {
      throw new RunsAlone('its CSS cannot be cut out of the shared CSS');
    }
    const summary = member.log.summary();
    if (summary) member.report(summary);
    const value = {
      ...(response.result.value as proto.OutboundMessage_CompileResponse_CompileSuccess),
      css: output.css,
      sourceMap: output.sourceMap,
    };
    if (member.hasLeft) return;
    for (const { disk } of [member.entry, ...library.chain]) member.compilation.disk?.merge(disk);
    const loadedUrls = sheets.map(({ url }) => url).filter(Boolean);
    member.finish({ ...response, loadedUrls, result: { case: 'success', value } });
  }

  /** A value cannot be taken back from a callback if the group fails, and another run draws anew. */
  private refuseChance(): void {
    const { own } = this;
    if (own.length > this.sheetsWithoutChance && (this.judge().mayUseChance || mayUseChance(own)))
      throw new RunsAlone('it may pass a random value to a custom function or a logger');
    this.sheetsWithoutChance = own.length;
  }

  private judge(): Verdict {
    return hazardsOf(this.library).judge(this.own, (load, from) =>
      this.links.targetsOf(load, from),
    );
  }

  private startPrelude(): void {
    this.phase = 'prelude';
    for (const event of this.member.preludeLogs) this.member.report(event);
  }
}

/** The compiler numbers these in the order in which it sends them, across all the calls of a group. */
function holdsReference({ value: { case: kind, value } }: proto.Value): boolean {
  if (kind === 'list') return value.contents.some(holdsReference);
  if (kind === 'argumentList')
    return [...value.contents, ...Object.values(value.keywords)].some(holdsReference);
  if (kind === 'map')
    return value.entries.some(
      (entry) => holdsReference(entry.key!) || holdsReference(entry.value!),
    );
  return kind === 'compilerFunction' || kind === 'compilerMixin' || kind === 'compilerModule';
}

function isTooLong(sheet: Sheet): boolean {
  return sheet.text.length > MARKER_LINE && sheet.lineCount > MARKER_LINE;
}
