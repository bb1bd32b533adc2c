// Generates the typings in dist/ from the source, once the modules there are built.

import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);

/** rollup-plugin-dts turns `export type` of a class into the export of a value. */
function markTypeOnlyExports(name) {
  const values = require(`../dist/${name}.js`);
  const mark = (specifier) =>
    specifier.split(' ').at(-1) in values ? specifier : `type ${specifier}`;
  const file = `dist/${name}.d.ts`;
  const marked = readFileSync(file, 'utf8').replace(/(?<=^export \{ ).*(?= \})/gm, (list) =>
    list.split(', ').map(mark).join(', '),
  );
  writeFileSync(file, marked);
}

export async function writeTypings(modules, external) {
  const { rollup } = await import('rollup');
  const { dts } = await import('rollup-plugin-dts');
  const typings = await rollup({
    input: Object.fromEntries(modules.map((name) => [name, `lib/${name}.ts`])),
    external: [/^node:/, ...external],
    plugins: [dts()],
  });
  await typings.write({ dir: 'dist', chunkFileNames: 'shared-[name].d.ts' });
  for (const name of modules) {
    markTypeOnlyExports(name);
    writeFileSync(
      `dist/${name}.d.mts`,
      `import * as api from './${name}.js';\nexport * from './${name}.js';\n` +
        "declare const defaultExport: Omit<typeof api, 'default'>;\nexport default defaultExport;\n",
    );
  }
}
