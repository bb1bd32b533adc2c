// One run of LibSass: sets up a context, compiles, copies the outcome and frees the rest.

import { delimiter } from 'node:path';
import { proto } from '../../protocol/messages';
import { once } from '../../util/lazy';
import type { Pointer } from '../backends/c-api';
import { backend, libsass, readStrings } from './library';
import { listItems } from './values';

/** One stylesheet in answer to an `@import`. Given only `file`, LibSass looks for it on the disk. */
export interface Import {
  file?: string;
  contents?: string;
  map?: string;
  error?: string;
}

/** To return `undefined` leaves the import to LibSass. To throw fails it. */
export type Importer = (url: string, prev: string, compiler: Pointer) => Import[] | undefined;

export interface NativeFunction {
  signature: string;
  /** Borrows a list of arguments and returns a new value. To throw fails the call. */
  call(args: Pointer, compiler: Pointer): Pointer;
}

export interface Job {
  /** The entry file, or only its name if there is a `source`. */
  path: string;
  source?: string;
  isIndented?: boolean;
  request?: proto.InboundMessage_CompileRequest;
  output?: Partial<Omit<proto.NodeSassOptions, 'workingDirectory' | 'inputPath'>>;
  includePaths?: string[];
  importer?: Importer;
  /** Supplies stylesheets that run before the entry. */
  header?: Importer;
  functions?: NativeFunction[];
}

/** As LibSass words it. The position counts from 1. */
export interface NativeError {
  status: number;
  message: string;
  formatted?: string;
  file?: string;
  line?: number;
  column?: number;
}

export type Outcome =
  { error?: undefined; css: string; map: string; includedFiles: string[] } | { error: NativeError };

/** Dart Sass's. */
export const DEFAULT_PRECISION = 10;

/** The state of the innermost run. A callback's cookie is its index here. */
let current: {
  importers: Importer[];
  functions: NativeFunction[];
  /** LibSass frees a list of imports only if it gets to the end, which an error prevents. */
  failedImportLists: Pointer[];
};

/** A callback may start another run. */
export function run(job: Job): Outcome {
  const outer = current;
  current = { importers: [], functions: job.functions ?? [], failedImportLists: [] };
  try {
    return compile(job);
  } finally {
    current = outer;
  }
}

function compile(job: Job): Outcome {
  const c = libsass();
  const { libsass: options, style } = job.request ?? {};
  const isFile = job.source === undefined;
  if (job.path.includes('\0')) throw new Error('A path cannot hold a NUL character.');
  // LibSass refuses an empty source.
  const context = isFile
    ? c.sass_make_file_context(job.path)
    : c.sass_make_data_context(c.sass_copy_c_string(job.source || '\n'));
  // LibSass only borrows these two.
  const indent = c.sass_copy_c_string(options?.indent ?? '  ');
  const linefeed = c.sass_copy_c_string(options?.linefeed ?? '\n');
  try {
    const { COMPRESSED, EXPANDED } = proto.LibsassOptions_Style;
    const standardStyle = style === proto.OutputStyle.COMPRESSED ? COMPRESSED : EXPANDED;
    c.sass_option_set_output_style(context, options?.style ?? standardStyle);
    c.sass_option_set_precision(context, options?.precision ?? DEFAULT_PRECISION);
    c.sass_option_set_indent(context, indent);
    c.sass_option_set_linefeed(context, linefeed);
    c.sass_option_set_is_indented_syntax_src(context, job.isIndented ?? false);
    setPaths(context, job);
    setCallbacks(context, job);

    const status = (isFile ? c.sass_compile_file_context : c.sass_compile_data_context)(context);
    if (status !== 0) {
      const error = JSON.parse(c.sass_context_get_error_json(context)) as NativeError | null;
      return { error: error ?? { status, message: 'LibSass failed, and could not say why.' } };
    }
    return {
      css: c.sass_context_get_output_string(context) ?? '',
      map: c.sass_context_get_source_map_string(context) ?? '',
      includedFiles: readStrings(c.sass_context_get_included_files(context)),
    };
  } finally {
    (isFile ? c.sass_delete_file_context : c.sass_delete_data_context)(context);
    c.sass_free_memory(indent);
    c.sass_free_memory(linefeed);
    for (const list of current.failedImportLists) c.sass_delete_import_list(list);
  }
}

function setPaths(context: Pointer, { path, output = {}, includePaths = [] }: Job): void {
  const c = libsass();
  c.sass_option_set_input_path(context, path);
  c.sass_option_set_output_path(context, output.outputPath ?? '');
  c.sass_option_set_source_map_file(context, output.sourceMapFile ?? '');
  c.sass_option_set_source_map_root(context, output.sourceMapRoot ?? '');
  c.sass_option_set_source_map_embed(context, output.sourceMapEmbed ?? false);
  c.sass_option_set_source_map_contents(context, output.sourceMapContents ?? false);
  c.sass_option_set_omit_source_map_url(context, output.omitSourceMapUrl ?? false);
  c.sass_option_set_source_comments(context, output.sourceComments ?? false);
  // A native LibSass splits each at the system's delimiter, which the module does not know.
  for (const directory of includePaths.flatMap((paths) => paths.split(delimiter))) {
    c.sass_option_push_include_path(context, directory);
  }
}

function setCallbacks(context: Pointer, job: Job): void {
  const c = libsass();
  if (job.importer) c.sass_option_set_c_importers(context, importerList(job.importer));
  if (job.header) c.sass_option_set_c_headers(context, importerList(job.header));
  const { functions } = current;
  const list = c.sass_make_function_list(functions.length);
  functions.forEach(({ signature }, index) => {
    c.sass_function_set_list_entry(
      list,
      index,
      c.sass_make_function(signature, callbacks().onCall, index),
    );
  });
  c.sass_option_set_c_functions(context, list);
}

function importerList(importer: Importer): Pointer {
  const c = libsass();
  const list = c.sass_make_importer_list(1);
  const cookie = current.importers.push(importer) - 1;
  c.sass_importer_set_list_entry(list, 0, c.sass_make_importer(callbacks().onImport, 0, cookie));
  return list;
}

// Neither callback may throw: LibSass would see NULL, and then read the disk or crash.
const callbacks = once(() => backend().register({ onImport, onCall }));

function onImport(url: string, entry: Pointer, compiler: Pointer): Pointer {
  const c = libsass();
  try {
    const prev = c.sass_import_get_abs_path(c.sass_compiler_get_last_import(compiler));
    const imports = current.importers[c.sass_importer_get_cookie(entry)](url, prev, compiler);
    return imports ? importList(imports) : 0;
  } catch (error) {
    return importList([{ error: (error as Error).message }]);
  }
}

function onCall(args: Pointer, entry: Pointer, compiler: Pointer): Pointer {
  const c = libsass();
  try {
    return current.functions[c.sass_function_get_cookie(entry)].call(args, compiler);
  } catch (error) {
    // LibSass 3.5 forgets the arguments of a failed call, however large. 3.6 frees what is left.
    listItems(args).forEach((item, index) => {
      c.sass_delete_value(item);
      c.sass_list_set_value(args, index, 0);
    });
    return c.sass_make_error((error as Error).message);
  }
}

function importList(imports: Import[]): Pointer {
  const c = libsass();
  const copy = (text?: string): Pointer => (text === undefined ? 0 : c.sass_copy_c_string(text));
  const list = c.sass_make_import_list(imports.length);
  imports.forEach(({ file, contents, map, error }, index) => {
    const entry = c.sass_make_import_entry((file ?? null)!, copy(contents), copy(map));
    if (error !== undefined) c.sass_import_set_error(entry, error, 0, 0);
    c.sass_import_set_list_entry(list, index, entry);
  });
  if (imports.some(({ error }) => error !== undefined)) current.failedImportLists.push(list);
  return list;
}
