// A compilation by node-sass's rules. LibSass is driven just as node-sass drives it, down to having
// no importer unless the user has one, since even one that declines changes the source map.

import { resolve } from 'node:path';
import { fileUrl } from '../../files/urls';
import { proto } from '../../protocol/messages';
import { indentedToScss } from '../binding/indented';
import { takePrinted } from '../binding/printed';
import type { Job, NativeError, Outcome } from '../binding/run';
import { run } from '../binding/run';
import type { CompileResponse, Session } from '../channel';
import { mayHaveModuleRules } from '../scan';
import { enterDirectory } from '../working-directory';
import { hostFunctions } from './functions';
import { decodeIfForeign, Imports, isForeign } from './imports';
import { forwardPrinted, printingOverrides, warnOfModuleRules } from './logging';

const ENCODING_ERROR = /^(Invalid UTF-8 sequence|only UTF-8 documents are currently supported)/;

export function compileLikeNodeSass(
  session: Session,
  request: proto.InboundMessage_CompileRequest,
  options: proto.NodeSassOptions,
): CompileResponse {
  enterDirectory(options.workingDirectory);
  const imports = new Imports(session, request.importers);
  let hasCalledHost = false;
  const flush = (): void => forwardPrinted(session, request);
  const beforeCall = (): void => {
    hasCalledHost = true;
    flush();
  };
  let job: Job = {
    ...entryOf(request, options),
    request,
    output: options,
    includePaths: imports.includePaths,
    functions: [
      ...printingOverrides(session, request),
      ...hostFunctions(session, request.globalFunctions, beforeCall),
    ],
  };
  const entryFiles = job.source === undefined ? [resolve(job.path)] : [];

  let outcome = run({ ...job, importer: imports.plain() });
  // A second run must not call the user's functions again.
  if (outcome.error && !hasCalledHost && mayBeFromEncoding(outcome.error)) {
    takePrinted();
    const source = job.source ?? decodeIfForeign(job.path);
    job = { ...job, source };
    outcome = run({ ...job, importer: imports.decoding() });
    // LibSass leaves a string input out of the list.
    if (!outcome.error && source !== undefined) outcome.includedFiles.unshift(...entryFiles);
  }
  flush();

  const files = outcome.error ? [...entryFiles, ...survey(job, imports)] : outcome.includedFiles;
  if (!request.silent && (outcome.error || mayHaveModuleRules(outcome.css))) {
    const texts = new Map(imports.suppliedTexts);
    if (job.source !== undefined) texts.set(job.path || 'stdin', job.source);
    warnOfModuleRules(session, texts, files);
  }
  return {
    result: resultOf(outcome),
    nodeSassIncludedFiles: files,
    loadedUrls: [...new Set(files)].filter((file) => !imports.suppliedTexts.has(file)).map(fileUrl),
  };
}

function mayBeFromEncoding({ message, file }: NativeError): boolean {
  return ENCODING_ERROR.test(message) || (file !== undefined && isForeign(file));
}

function entryOf(
  { input }: proto.InboundMessage_CompileRequest,
  options: proto.NodeSassOptions,
): Pick<Job, 'path' | 'source'> {
  if (input.case === 'path') return { path: input.value };
  const { source, syntax } = input.value!;
  const isIndented = syntax === proto.Syntax.INDENTED;
  return {
    path: options.inputPath,
    source: isIndented ? indentedToScss(source, options.inputPath || 'stdin') : source,
  };
}

/** LibSass lists no files after a failure, so this parses them again, and stops before they run. */
function survey(job: Job, imports: Imports): string[] {
  if (job.source?.includes('@import') === false) return [];
  const files = new Set<string>();
  run({
    ...job,
    importer: imports.surveying(files),
    header: () => [{ contents: '@error "stop";' }],
    functions: [],
  });
  takePrinted();
  return [...files];
}

function resultOf(outcome: Outcome): CompileResponse['result'] {
  if (!outcome.error)
    return { case: 'success', value: { css: outcome.css, sourceMap: outcome.map } };
  const { message, formatted, status, file } = outcome.error;
  const [line, column] = position(outcome.error);
  const start = line && column ? { line: line - 1, column: column - 1 } : undefined;
  const nodeSass = { status, file, line, column };
  return { case: 'failure', value: { message, formatted, span: { start }, nodeSass } };
}

/** An unknown position comes as the largest `size_t`, or one more, which is 0. */
function position({ line, column }: NativeError): (number | undefined)[] {
  return [line, column].map((count) =>
    count !== undefined && count < 2 ** 32 ? count : undefined,
  );
}
