import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import ts from 'typescript';
import { sandbox } from '../support/sandbox.mjs';

const project = join(import.meta.dirname, '../..');
const installed = (name) => join(project, 'node_modules', name);
const read = (name) => readFileSync(join(import.meta.dirname, name), 'utf8');

test("a program written for sass-embedded's typings compiles against ours", async (t) => {
  const files = { 'ours/mixing.cts': read('mixing.ts') };
  for (const side of ['ours', 'theirs']) {
    files[`${side}/usage.cts`] = files[`${side}/usage.mts`] = read('usage.ts');
    files[`${side}/legacy.cts`] = files[`${side}/legacy.mts`] = read('legacy.ts');
  }
  files['ours/node-sass.cts'] = files['ours/node-sass.mts'] = read('node-sass.ts');
  files['ours/default.mts'] = "import sass from 'sass'; new sass.SassNumber(1).assertInt();";
  const dir = sandbox(t, files);
  for (const [link, target] of Object.entries({
    'ours/node_modules/sass': project,
    'theirs/node_modules/sass': installed('sass-embedded'),
    'node_modules/sass-embedded': installed('sass-embedded'),
    'node_modules/immutable': installed('immutable'),
  })) {
    mkdirSync(dirname(dir.path(link)), { recursive: true });
    symlinkSync(target, dir.path(link), 'junction');
  }

  const program = ts.createProgram(Object.keys(files).map(dir.path), {
    strict: true,
    module: ts.ModuleKind.Node16,
    lib: ['lib.es2022.d.ts'],
    types: ['node'],
    typeRoots: [installed('@types')],
  });
  const errorsIn = (file) =>
    ts.formatDiagnostics(
      [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)],
      ts.createCompilerHost({}),
    );

  for (const name of Object.keys(files)) {
    await t.test(name, () => assert.equal(errorsIn(program.getSourceFile(dir.path(name))), ''));
  }

  await t.test('our typings are sound, and need no development dependency', () => {
    const dist = join(project, 'dist').replaceAll('\\', '/');
    const typings = program.getSourceFiles().filter(({ fileName }) => fileName.startsWith(dist));
    assert.ok(typings.length >= 2);
    for (const file of typings) {
      assert.equal(errorsIn(file), '');
      assert.doesNotMatch(file.text, /bufbuild/);
    }
  });

  await t.test('every name is exported', () => {
    const checker = program.getTypeChecker();
    const { statements } = program.getSourceFile(dir.path('ours/mixing.cts'));
    const [ours, theirs] = statements
      .filter(ts.isImportDeclaration)
      .map(({ moduleSpecifier }) =>
        checker
          .getExportsOfModule(checker.getSymbolAtLocation(moduleSpecifier))
          .map(({ name }) => name),
      );
    assert.ok(theirs.length > 50);
    assert.deepEqual(
      theirs.filter((name) => !ours.includes(name)),
      [],
    );
  });
});
