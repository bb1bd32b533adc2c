// Generates the typings in dist/ from the source, once the modules there are built. They must ask no
// more of a user's TypeScript, `lib` and `@types/node` than those of the packages that we replace.

import { readFileSync, writeFileSync } from 'node:fs';
import { builtinModules, createRequire } from 'node:module';

const require = createRequire(import.meta.url);

/** Merges with the declarations of a `lib` or an `@types/node` that has these, and stands in otherwise. */
const GLOBALS = [
  {
    use: /\[Symbol\.(asyncD|d)ispose\]/,
    declaration:
      'interface SymbolConstructor { readonly dispose: unique symbol; readonly asyncDispose: unique symbol; }',
  },
  { use: /\bAbortSignal\b/, declaration: 'interface AbortSignal {}' },
];

export async function writeTypings(modules, external) {
  // The typings of node-sass stand alone, so that they need neither `immutable` nor its TypeScript.
  await bundleTypings(['node-sass'], external, '/// <reference types="node" />');
  await bundleTypings(
    modules.filter((name) => name !== 'node-sass'),
    external,
  );
  for (const name of modules) {
    markTypeOnlyExports(name);
    writeFileSync(
      `dist/${name}.d.mts`,
      `import * as api from './${name}.js';\nexport * from './${name}.js';\n` +
        "declare const defaultExport: Omit<typeof api, 'default'>;\nexport default defaultExport;\n",
    );
  }
}

async function bundleTypings(names, external, banner) {
  const { rollup } = await import('rollup');
  const { dts } = await import('rollup-plugin-dts');
  const typings = await rollup({
    input: Object.fromEntries(names.map((name) => [name, `lib/${name}.ts`])),
    external: [/^node:/, ...builtinModules, ...external],
    treeshake: { moduleSideEffects: false },
    plugins: [dts()],
  });
  const { output } = await typings.generate({ chunkFileNames: 'shared-[name].d.ts' });
  for (const { fileName, code } of output) {
    const globals = GLOBALS.filter(({ use }) => use.test(code)).map(
      ({ declaration }) => `declare global { ${declaration} }\n`,
    );
    const text = withoutPrivateMembers(code) + globals.join('');
    writeFileSync(`dist/${fileName}`, banner ? `${banner}\n${text}` : text);
  }
}

/**
 * A private member keeps a look-alike, such as a mock or a value of the original package, from
 * passing for an instance, and `#private` needs a newer `target`. Only a `brand` is meant to.
 */
function withoutPrivateMembers(code) {
  const comment = String.raw`(?: +/\*\*(?:(?!\*/)[^])*\*/\n)?`;
  const member = String.raw` +(?:#private|private (?:static |readonly )*(?!brand;)\w+\??);\n`;
  return code.replace(new RegExp(`^${comment}${member}`, 'gm'), '');
}

/** rollup-plugin-dts turns `export type` of a class into the export of a value. */
function markTypeOnlyExports(name) {
  const values = require(`../dist/${name}.js`);
  const isValue = (specifier) => specifier.split(' ').at(-1) in values;
  const file = `dist/${name}.d.ts`;
  // Two statements, as TypeScript before 4.5 knows no `type` inside the braces.
  const split = (_, list, rest) => {
    const specifiers = list.split(', ');
    return [
      ['export', specifiers.filter(isValue)],
      ['export type', specifiers.filter((specifier) => !isValue(specifier))],
    ]
      .filter(([, some]) => some.length > 0)
      .map(([keywords, some]) => `${keywords} { ${some.join(', ')} }${rest}`)
      .join('\n');
  };
  writeFileSync(file, readFileSync(file, 'utf8').replace(/^export \{ (.*) \}(.*)/gm, split));
}
