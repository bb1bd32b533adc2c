// Wherever the typings of a package that we replace compile, ours do: with an old TypeScript, a small
// `lib`, an old `@types/node` or none.

import assert from 'node:assert/strict';
import { cpSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { after, test } from 'node:test';
import typescript from 'typescript';
import { install, pack, packNodeSass } from '../clients/project.mjs';

const read = (name) => readFileSync(join(import.meta.dirname, name), 'utf8');

const app = await install(
  { after },
  {
    from: 'older',
    tools: ['@types/node', '@types/node-sass', 'types-node-18', 'typescript-3', 'typescript-4'],
    packages: { sass: await pack({ after }), 'node-sass': await packNodeSass({ after }) },
  },
);
const load = createRequire(app.path('index.js'));
const COMPILERS = { 3.9: load('typescript-3'), 4.7: load('typescript-4'), 6: typescript };

const PROGRAMS = {
  'node-sass.ts': read('for-node-sass.ts'),
  'sass.ts': `import * as sass from 'sass';
    const functions = { 'f()': () => new sass.SassNumber(1) };
    export const css: string = sass.compileString('', { functions }).css;
    export const number: sass.types.Number = new sass.types.Number(1);`,
};
for (const [name, text] of Object.entries(PROGRAMS)) {
  app.write({ [name]: text, [`original/${name}`]: text });
}
for (const [name, folder] of Object.entries({
  sass: join(import.meta.dirname, '../../node_modules/sass'),
  'source-map-js': join(import.meta.dirname, '../../node_modules/source-map-js'),
  'node-sass': app.path('node_modules/@types/node-sass'),
})) {
  const filter = (path) => !path.endsWith('.dart.js');
  cpSync(folder, app.path(`original/node_modules/${name}`), { recursive: true, filter });
}

/** The errors in a program and in the typings that it loads, without those that both sides share. */
function errorsOf(ts, file, { node, ...settings }) {
  const { options, errors } = ts.convertCompilerOptionsFromJson(
    { strict: true, module: 'commonjs', types: [], ...settings },
    app.root,
  );
  assert.deepEqual(errors, []);
  const roots = [file, ...(node ? [`node_modules/${node}/index.d.ts`] : [])].map(app.path);
  const program = ts.createProgram(roots, options);
  return program
    .getSourceFiles()
    .filter(
      ({ fileName }) =>
        !/\/(@types\/node|types-node-18|typescript[^/]*|immutable)\//.test(fileName),
    )
    .flatMap((source) => [
      ...program.getSyntacticDiagnostics(source),
      ...program.getSemanticDiagnostics(source),
    ])
    .map((error) => ts.formatDiagnostic(error, ts.createCompilerHost({})));
}

for (const [file, version, settings] of [
  ['node-sass.ts', 3.9, { target: 'es5', lib: ['es2015'] }],
  ['node-sass.ts', 4.7, { target: 'es2017', lib: ['es2017'], exactOptionalPropertyTypes: true }],
  ['node-sass.ts', 6, { module: 'node16', lib: ['esnext', 'dom'] }],
  ['sass.ts', 4.7, { target: 'es5', lib: ['es2015', 'dom'], node: '@types/node' }],
  ['sass.ts', 4.7, { target: 'es2020', lib: ['es2020'], node: 'types-node-18' }],
  ['sass.ts', 6, { module: 'node16', lib: ['es2020', 'dom'], node: '@types/node' }],
  ['sass.ts', 6, { module: 'node16', lib: ['esnext', 'dom'], node: '@types/node' }],
]) {
  test(`${file} on TypeScript ${version} with ${JSON.stringify(settings)}`, () => {
    assert.deepEqual(errorsOf(COMPILERS[version], `original/${file}`, settings), []);
    assert.deepEqual(errorsOf(COMPILERS[version], file, settings), []);
  });
}

test("without Node's typings, ours miss only what those of sass miss", () => {
  const missing = (file) => {
    const errors = errorsOf(COMPILERS[4.7], file, { target: 'es2015', lib: ['es2015', 'dom'] });
    return new Set(errors.map((error) => error.replace(/.*?error /, '')));
  };
  assert.deepEqual(missing('sass.ts'), missing('original/sass.ts'));
});

test('we have every name of @types/node-sass, and of any file in sass/types', () => {
  const { ModuleKind, SymbolFlags, createProgram, sys } = typescript;
  const namesIn = (...files) => {
    const program = createProgram(files, { module: ModuleKind.Node16, noLib: true, types: [] });
    const checker = program.getTypeChecker();
    const namesOf = (module, prefix) =>
      checker.getExportsOfModule(module).flatMap((symbol) => {
        const target = symbol.flags & SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
        const inner = symbol.name === 'types' ? namesOf(target, 'types.') : [];
        return [prefix + symbol.name, ...inner];
      });
    return files.flatMap((file) =>
      namesOf(checker.getSymbolAtLocation(program.getSourceFile(file)), ''),
    );
  };
  for (const [theirs, ours] of [
    ['node-sass', 'node-sass/dist/node-sass.d.ts'],
    ['sass/types', 'sass/dist/index.d.ts'],
  ]) {
    const wanted = namesIn(
      ...sys.readDirectory(app.path(`original/node_modules/${theirs}`), ['.ts']),
    );
    const present = namesIn(app.path(`node_modules/${ours}`));
    // The key of a private member, which no program can use.
    present.push('nodePackageImporterKey');
    assert.ok(wanted.length > 50);
    assert.deepEqual(
      wanted.filter((name) => !present.includes(name)),
      [],
    );
  }
});
