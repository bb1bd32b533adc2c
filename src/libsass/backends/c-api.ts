// LibSass's C API, as far as we use it. It is the same in 3.5 and 3.6. The WebAssembly module
// exports just these functions, so a change here builds it anew.

/** An address in LibSass's memory. 0 is NULL. */
export type Pointer = number;

/** The C types that signatures are written in, and what each is in JavaScript. */
interface Types {
  void: void;
  bool: boolean;
  int: number;
  double: number;
  size_t: number;
  uintptr_t: Pointer;
  /** `const char *`, copied at the call. NULL is `null`. */
  str: string;
}
export type Signature = readonly [result: keyof Types, ...parameters: (keyof Types)[]];
type Values<Names> = { -readonly [Index in keyof Names]: Types[Names[Index] & keyof Types] };

export type Bound<Table> = {
  [Name in keyof Table]: Table[Name] extends readonly [infer Result, ...infer Parameters]
    ? (...args: Values<Parameters>) => Types[Result & keyof Types]
    : never;
};

export type CApi = Bound<typeof C_API>;

/** The module's stack, which lies at the bottom of its memory. */
export const WASM_STACK_BYTES = 16 * 1024 * 1024;

const P = 'uintptr_t';

export const C_API = {
  libsass_version: ['str'],
  sass_copy_c_string: [P, 'str'],
  sass_free_memory: ['void', P],

  // A file or data context, its context and its options all share one address.
  sass_make_file_context: [P, 'str'],
  sass_make_data_context: [P, P],
  sass_compile_file_context: ['int', P],
  sass_compile_data_context: ['int', P],
  sass_delete_file_context: ['void', P],
  sass_delete_data_context: ['void', P],
  sass_context_get_output_string: ['str', P],
  sass_context_get_source_map_string: ['str', P],
  sass_context_get_error_json: ['str', P],
  sass_context_get_included_files: [P, P],

  sass_option_set_output_style: ['void', P, 'int'],
  sass_option_set_precision: ['void', P, 'int'],
  sass_option_set_indent: ['void', P, P],
  sass_option_set_linefeed: ['void', P, P],
  sass_option_set_input_path: ['void', P, 'str'],
  sass_option_set_output_path: ['void', P, 'str'],
  sass_option_set_source_map_file: ['void', P, 'str'],
  sass_option_set_source_map_root: ['void', P, 'str'],
  sass_option_set_source_map_embed: ['void', P, 'bool'],
  sass_option_set_source_map_contents: ['void', P, 'bool'],
  sass_option_set_omit_source_map_url: ['void', P, 'bool'],
  sass_option_set_source_comments: ['void', P, 'bool'],
  sass_option_set_is_indented_syntax_src: ['void', P, 'bool'],
  sass_option_push_include_path: ['void', P, 'str'],
  sass_option_set_c_importers: ['void', P, P],
  sass_option_set_c_headers: ['void', P, P],
  sass_option_set_c_functions: ['void', P, P],

  sass_make_importer_list: [P, 'size_t'],
  sass_make_importer: [P, P, 'double', P],
  sass_importer_set_list_entry: ['void', P, 'size_t', P],
  sass_importer_get_cookie: [P, P],
  sass_make_import_list: [P, 'size_t'],
  sass_delete_import_list: ['void', P],
  sass_make_import_entry: [P, 'str', P, P],
  sass_import_set_list_entry: ['void', P, 'size_t', P],
  sass_import_set_error: [P, P, 'str', 'size_t', 'size_t'],
  sass_import_get_abs_path: ['str', P],
  sass_import_get_source: ['str', P],
  sass_compiler_get_import_entry: [P, P, 'size_t'],
  sass_compiler_get_last_import: [P, P],
  sass_make_options: [P],
  sass_delete_options: ['void', P],
  sass_find_include: [P, 'str', P],

  sass_make_function_list: [P, 'size_t'],
  sass_make_function: [P, 'str', P, P],
  sass_function_set_list_entry: ['void', P, 'size_t', P],
  sass_function_get_cookie: [P, P],
  sass_compiler_get_callee_stack_size: ['size_t', P],
  sass_compiler_get_callee_entry: [P, P, 'size_t'],
  sass_callee_get_name: ['str', P],
  sass_callee_get_path: ['str', P],
  sass_callee_get_line: ['size_t', P],
  sass_callee_get_column: ['size_t', P],

  sass_value_get_tag: ['int', P],
  sass_value_stringify: [P, P, 'bool', 'int'],
  sass_delete_value: ['void', P],
  sass_make_null: [P],
  sass_make_error: [P, 'str'],
  sass_error_get_message: ['str', P],
  sass_make_boolean: [P, 'bool'],
  sass_boolean_get_value: ['bool', P],
  sass_make_number: [P, 'double', 'str'],
  sass_number_get_value: ['double', P],
  sass_number_get_unit: ['str', P],
  sass_make_color: [P, 'double', 'double', 'double', 'double'],
  sass_color_get_r: ['double', P],
  sass_color_get_g: ['double', P],
  sass_color_get_b: ['double', P],
  sass_color_get_a: ['double', P],
  sass_make_string: [P, 'str'],
  sass_make_qstring: [P, 'str'],
  sass_string_get_value: ['str', P],
  sass_string_is_quoted: ['bool', P],
  sass_make_list: [P, 'size_t', 'int', 'bool'],
  sass_list_get_length: ['size_t', P],
  sass_list_get_separator: ['int', P],
  sass_list_get_is_bracketed: ['bool', P],
  sass_list_get_value: [P, P, 'size_t'],
  sass_list_set_value: ['void', P, 'size_t', P],
  sass_make_map: [P, 'size_t'],
  sass_map_get_length: ['size_t', P],
  sass_map_get_key: [P, P, 'size_t'],
  sass_map_get_value: [P, P, 'size_t'],
  sass_map_set_key: ['void', P, 'size_t', P],
  sass_map_set_value: ['void', P, 'size_t', P],
} as const;
