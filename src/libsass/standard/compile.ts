// A compilation as the protocol specifies it, as close to Dart Sass as LibSass allows.

import { plainDisk } from '../../files/filesystem-importer';
import { UnreadableFileError } from '../../files/text';
import { fileUrl, schemeOf } from '../../files/urls';
import type { proto } from '../../protocol/messages';
import type { Job } from '../binding/run';
import { run } from '../binding/run';
import type { CompileResponse, Session } from '../channel';
import { enterDirectory } from '../working-directory';
import { Answers } from './answers';
import { Diagnostics } from './diagnostics';
import { HostFunctions } from './functions';
import { decodeImporter, diskImporter, loadFile } from './importers';
import type { Sheet } from './loader';
import { Loader } from './loader';
import { Logging } from './logging';
import { finishOutput } from './output';

export function compileStandard(
  session: Session,
  request: proto.InboundMessage_CompileRequest,
): CompileResponse {
  enterDirectory();
  const importers = request.importers.map((importer) => decodeImporter(session, importer));
  const loader: Loader = new Loader(importers, (sheet) => logging.warnOfModuleRules(sheet));
  const diagnostics = new Diagnostics(loader, request);
  const logging = new Logging(session, request, loader, diagnostics);
  const answers = new Answers();
  const flush = (): void => logging.flushPrinted();
  const functions = new HostFunctions(session, request.globalFunctions, answers, flush);

  let entry;
  try {
    entry = addEntry(session, request, loader);
  } catch (error) {
    if (!(error instanceof UnreadableFileError)) throw error;
    // As from Dart Sass, this failure has no formatted text.
    const value = { message: error.message, span: {} };
    return { result: { case: 'failure', value }, loadedUrls: entryUrls(request) };
  }
  const job: Job = {
    path: entry.key,
    source: entry.scss,
    request,
    importer: (url, prev) => [answers.next(() => loader.import(url, prev))],
    header: () => functions.header(),
    functions: functions.natives(),
  };
  const outcome = run({
    ...job,
    output: { sourceMapFile: request.sourceMap ? 'unused.map' : '', omitSourceMapUrl: true },
    functions: [...logging.overrides(), ...job.functions!],
  });
  const result: CompileResponse['result'] = outcome.error
    ? {
        case: 'failure',
        value: diagnostics.failure(functions.explain(outcome.error), functions.failedAt),
      }
    : { case: 'success', value: finishOutput(outcome, loader, request) };
  logging.finish(() => {
    answers.replay();
    run(job);
  });
  return { result, loadedUrls: loader.loadedUrls };
}

/** What `loaded_urls` must hold, however early a compilation fails. */
export function entryUrls({ input }: proto.InboundMessage_CompileRequest): string[] {
  const url = input.case === 'path' ? fileUrl(plainDisk.canonical(input.value)) : input.value?.url;
  return url ? [url] : [];
}

function addEntry(
  session: Session,
  { input }: proto.InboundMessage_CompileRequest,
  loader: Loader,
): Sheet {
  if (input.case === 'path') {
    const url = fileUrl(plainDisk.canonical(input.value));
    return loader.add(url, loadFile(url), diskImporter());
  }
  const { source, syntax, url, importer } = input.value!;
  const fallback = schemeOf(url) === 'file' ? diskImporter() : undefined;
  const loaded = { contents: source, syntax, sourceMapUrl: url };
  return loader.add(url, loaded, importer ? decodeImporter(session, importer) : fallback);
}
