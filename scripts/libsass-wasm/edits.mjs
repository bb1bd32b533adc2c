// What the WebAssembly build changes in LibSass's source, by file: a pattern, its replacement, and
// how many matches there are in the pinned version. The new names are defined in before.hpp.

const WIDE_HASH = [/(?<!struct )\bstd::hash<[\w:]+>/g, 'wide_hash'];

/** The body of a function, from its first brace to the one that is indented like it. */
const bodyOf = (signature) => new RegExp(String.raw`(?<=${signature}\s+)\{[^]*?\n    \}`, 'g');

export const EDITS = {
  'file.cpp': [
    // The disk is reached through the engine.
    [bodyOf(String.raw`get_cwd\(\)`), '{ return engine::take(engine::current_directory()); }', 1],
    [bodyOf(String.raw`bool file_exists\(.*\)`), '{ return engine::is_file(path.c_str()); }', 1],
    [
      /(?<=char\* read_file\(.*\)\s+\{)[^]*?#endif/g,
      ' char* contents = engine::read_file(path.c_str());',
      1,
    ],
    // One module serves all systems, so the rules for Windows paths are chosen when it runs.
    [
      /#ifdef _WIN32\s+(size_t pos_w = )(.*);\s+#else[^]*?#endif/g,
      '$1engine::on_windows ? $2 : std::string::npos;',
      1,
    ],
    [/(?<=\n {6})#ifdef _WIN32([^#]*)#endif/g, 'if (engine::on_windows) {$1}', 4],
  ],
  // These read the parser's position and move it in the arguments of one call. GCC, which builds
  // node-sass for Linux, works from the right and Clang from the left, which would shift errors.
  'parser.cpp': [
    [
      /(SASS_MEMORY_NEW\(\w+, pstate, (?:\w+::\w+, )?)(parse_\w+\(\w*\))\)/g,
      '[&] { auto parsed = $2; return $1parsed); }()',
      9,
    ],
  ],
  // The engine seeds random() for each compilation.
  'functions.cpp': [[/std::random_device rd;\s+return rd\(\);/g, 'return 0;', 1]],
  'ast.hpp': [
    [/\bsize_t(?= hash_;| hash\(\))/g, 'uint64_t', 38],
    [/std::size_t(?=& seed)/g, 'uint64_t', 1],
    [...WIDE_HASH, 25],
  ],
  'ast.cpp': [[/size_t(?= Wrapped_Selector::hash)/g, 'uint64_t', 1]],
  'sass_util.hpp': [[/(?<=std::map<)size_t/g, 'uint64_t', 1]],
  // GCC's hash tables compare two keys only if their hashes are equal. Clang's do so for any two in
  // a bucket, and LibSass has keys that are equal but hash differently.
  'ast_fwd_decl.hpp': [[/(?=\*lhs == \*rhs;)/g, 'lhs->hash() == rhs->hash() && ', 1]],
};
