// Every export is a promise. Adding one means adding it here.

import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { test } from 'node:test';
import ts from 'typescript';

const require = createRequire(import.meta.url);
const manifest = require('sasswire/package.json');

const LEGACY = 'FALSE NULL TRUE info render renderSync types';
const EXPORTS = {
  '.': `${LEGACY}
    compile compileAsync compileString compileStringAsync
    AsyncCompiler Compiler initAsyncCompiler initCompiler
    Exception Logger NodePackageImporter Version deprecations
    CalculationInterpolation CalculationOperation SassArgumentList SassBoolean SassCalculation
    SassColor SassFunction SassList SassMap SassMixin SassModule SassNumber SassString Value
    sassFalse sassNull sassTrue
    CompilerError createPool`,
  './node-sass': LEGACY,
  './queue': 'createQueueClient',
};

test('the entry points and commands', () => {
  assert.deepEqual(
    Object.keys(manifest.exports).sort(),
    [...Object.keys(EXPORTS), './package.json', './types/*'].sort(),
  );
  assert.deepEqual(Object.keys(manifest.bin).sort(), ['node-sass', 'sass', 'sasswire']);
});

/** The names that a file of typings lets a program use as values. */
function declaredValues(file) {
  const path = join(import.meta.dirname, '../..', file);
  const program = ts.createProgram([path], { module: ts.ModuleKind.Node16, noLib: true });
  const checker = program.getTypeChecker();
  const module = checker.getSymbolAtLocation(program.getSourceFile(path));
  return checker.getPropertiesOfType(checker.getTypeOfSymbol(module)).map(({ name }) => name);
}

for (const [subpath, names] of Object.entries(EXPORTS)) {
  const specifier = `sasswire${subpath.slice(1)}`;
  const expected = names.split(/\s+/).sort();
  const expectedInEsm = [...expected, 'default'].sort();

  test(`${specifier} has the same values in CommonJS and ESM`, async () => {
    const [required, imported] = [require(specifier), await import(specifier)];
    assert.deepEqual(Object.keys(required).sort(), expected);
    assert.deepEqual(Object.keys(imported).sort(), expectedInEsm);
    assert.equal(imported.default, required);
    for (const name of expected) {
      assert.notEqual(required[name], undefined, name);
      assert.equal(imported[name], required[name], name);
    }
  });

  test(`a compiled import of ${specifier} yields the module, so that spies on it work`, () => {
    const source = `import * as all from '${specifier}'; import main from '${specifier}'; return [all, main];`;
    const code = ts.transpile(source, { module: ts.ModuleKind.CommonJS, esModuleInterop: true });
    const [all, main] = new Function('require', 'exports', code)(require, {});
    assert.equal(all, require(specifier));
    assert.equal(main, require(specifier));
  });

  test(`the typings of ${specifier} declare exactly those values`, () => {
    const conditions = manifest.exports[subpath];
    assert.deepEqual(declaredValues(conditions.default.types).sort(), expected);
    assert.deepEqual(declaredValues(conditions.import.types).sort(), expectedInEsm);
  });
}
