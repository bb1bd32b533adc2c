import { parseArgs } from 'node:util';

export const USAGE = `Usage:
  node-sass [options] <input.scss> [output.css]
  node-sass [options] <directory> --output <directory>
  cat <input.scss> | node-sass [options] > output.css

Input:
  -i, --indented-syntax        Read stdin as the indented syntax
      --include-path <dir>     Look for imports here too; may be repeated
      --importer <file.js>     Load an importer, or a list of them, from this module
      --functions <file.js>    Load custom functions from this module
  -r, --recursive              Compile subdirectories too (the default; see --no-recursive)
      --follow                 Follow links to directories
  -w, --watch                  Compile whenever a stylesheet or one of its imports changes

Output:
  -o, --output <dir>           Write the CSS into this directory
      --output-style <style>   nested (the default), expanded, compact or compressed
      --indent-type <type>     space (the default) or tab
      --indent-width <n>       Spaces or tabs for each level, up to 10 (default 2)
      --linefeed <type>        lf (the default), crlf, cr or lfcr
      --precision <n>          Digits after the decimal point (default 5)
  -c, --source-comments        Put the file and line before each rule

Source maps:
      --source-map <where>     true, or the file or directory for the map
      --source-map-contents    Put the stylesheets into the map
      --source-map-embed       Put the map into the CSS
      --source-map-root <url>  The map's sourceRoot
  -x, --omit-source-map-url    Leave the comment that points to the map out of the CSS

Other:
  -q, --quiet                  Report no progress
      --error-bell             Ring the terminal's bell on an error
  -v, --version                Print the versions of node-sass and the engine
      --help                   Print this text

SASS_ENGINE=libsass or SASS_ENGINE=dart pins the engine.`;

const SWITCHES = [
  'errorBell',
  'follow',
  'help',
  'indentedSyntax',
  'omitSourceMapUrl',
  'quiet',
  'recursive',
  'sourceComments',
  'sourceMapContents',
  'sourceMapEmbed',
  'version',
  'watch',
] as const;

const SETTINGS = [
  'functions',
  'importer',
  'indentType',
  'indentWidth',
  'linefeed',
  'output',
  'outputStyle',
  'precision',
  'sourceMap',
  'sourceMapRoot',
] as const;

const SHORT: Record<string, string> = {
  c: 'sourceComments',
  i: 'indentedSyntax',
  o: 'output',
  q: 'quiet',
  r: 'recursive',
  v: 'version',
  w: 'watch',
  x: 'omitSourceMapUrl',
};

type Switch = (typeof SWITCHES)[number];
type Setting = (typeof SETTINGS)[number];

export type Flags = { [name in Switch]?: boolean } & { [name in Setting]?: string } & {
  includePaths: string[];
  /** The input, and the file to write. */
  paths: string[];
  unknown: string[];
};

/**
 * Takes every spelling that node-sass takes: `--no-x`, `--x false`, `--x=true`, `--camelCase`. A
 * setting without a value keeps its default, as when a script's `$VARIABLE` is empty.
 */
export function parseFlags(args: string[]): Flags {
  const flags: Flags = { recursive: true, includePaths: [], paths: [], unknown: [] };
  const options = { output: { type: 'string', short: 'o' } } as const;
  const { tokens } = parseArgs({
    args: withClearValues(args),
    options,
    strict: false,
    tokens: true,
  });
  for (let token; (token = tokens.shift());) {
    if (token.kind === 'positional') flags.paths.push(token.value);
    if (token.kind !== 'option') continue;

    const negated = token.name.startsWith('no-');
    const plain = token.name.slice(negated ? 'no-'.length : 0);
    const name =
      SHORT[plain] ?? plain.replace(/[-_](.)/g, (_, first: string) => first.toUpperCase());
    const isSwitch = SWITCHES.includes(name as Switch);
    let value = negated ? '' : token.value?.replace(/^=/, '');
    const [next] = tokens;
    // An unknown flag takes its value along, which might else be taken for a file to overwrite.
    if (value === undefined && next?.kind === 'positional') {
      if (!isSwitch || /^(true|false)$/.test(next.value))
        value = (tokens.shift() as typeof next).value;
    }

    if (isSwitch) flags[name as Switch] = (value ?? 'true') === 'true';
    else if (name === 'sourceMap') flags.sourceMap = value === 'false' ? '' : (value ?? 'true');
    else if (name === 'includePath') flags.includePaths.push(...(value ? [value] : []));
    else if (SETTINGS.includes(name as Setting)) flags[name as Setting] = value || undefined;
    else flags.unknown.push(token.rawName);
  }
  return flags;
}

/** To node-sass a negative number is a value, and anything else after a hyphen is a flag. */
function withClearValues(args: string[]): string[] {
  const end = args.includes('--') ? args.indexOf('--') : args.length;
  const clear: string[] = [];
  for (const arg of args.slice(0, end + 1)) {
    const previous = clear.at(-1) ?? '';
    if (/^-\.?\d/.test(arg) && /^--[^=]+$/.test(previous)) clear.push(`${clear.pop()}=${arg}`);
    else if (/^-./.test(arg) && /^(-[a-np-z]*o|--output)$/.test(previous)) clear.push('', arg);
    else clear.push(arg);
  }
  return [...clear, ...args.slice(end + 1)];
}
