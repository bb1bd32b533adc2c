// LibSass parses only SCSS, and converts the indented syntax to that first.

import { libsass } from './library';
import { run } from './run';

/** Lines keep their numbers. Throws an error that names the line if LibSass cannot convert it. */
export function indentedToScss(source: string, name: string): string {
  const text = source.replace(/^\uFEFF/, '');
  const scss = convert(text);
  if (scss !== undefined) return scss;

  // The converter works line by line, and says nothing of where it was.
  const lines = text.split(/\r\n?|\n/);
  let [good, bad] = [0, lines.length];
  while (bad - good > 1) {
    const middle = (good + bad) >>> 1;
    if (convert(lines.slice(0, middle).join('\n')) === undefined) bad = middle;
    else good = middle;
  }
  throw new Error(`LibSass cannot read line ${bad} of ${name}: ${lines[bad - 1].trim()}`);
}

/**
 * The C API has `sass2scss()`, but that lets C++ exceptions out, which abort the process. A
 * compilation catches them, so this starts one, and stops it as soon as the text is converted.
 */
function convert(source: string): string | undefined {
  const c = libsass();
  let scss;
  run({
    path: 'indented',
    source,
    isIndented: true,
    header(_url, _prev, compiler) {
      scss = c.sass_import_get_source(c.sass_compiler_get_import_entry(compiler, 0));
      return [{ error: 'stop' }];
    },
  });
  return scss;
}
