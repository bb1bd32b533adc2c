// A project that aliases both names has two copies of the package, as these two folders are.

import assert from 'node:assert/strict';
import { cpSync, mkdirSync, symlinkSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { after, test } from 'node:test';
import { OrderedMap } from 'immutable';
import { project } from '../clients/project.mjs';
import { projectRoot } from '../support/compiler-processes.mjs';

/** Puts the build into `folder` of a project, and links each of `links` to it. */
function place(dir, folder, links = []) {
  for (const name of ['dist', 'package.json']) {
    cpSync(join(projectRoot, name), dir.path(`${folder}/${name}`), { recursive: true });
  }
  symlinkSync(join(projectRoot, 'node_modules'), dir.path(`${folder}/node_modules`), 'junction');
  for (const link of links) {
    mkdirSync(dirname(dir.path(link)), { recursive: true });
    symlinkSync(dir.path(folder), dir.path(link), 'junction');
  }
}

const app = project({ after }, { 'node_modules/kit/package.json': '{}' });
app.write({ 'node_modules/kit/_index.scss': 'kit { a: b }' });
for (const name of ['sass', 'sass-embedded', 'sasswire']) place(app, `node_modules/${name}`);
const load = createRequire(app.path('main.js'));
const [sass, embedded] = [load('sass'), load('sass-embedded')];
const original = createRequire(import.meta.url);

function thrownBy(run) {
  try {
    run();
  } catch (error) {
    return error;
  }
  assert.fail('Nothing was thrown.');
}

test('info begins as that of the package whose name the copy has', () => {
  assert.match(sass.info, /^dart-sass\t1\.\d+\.\d+\t\(sasswire /);
  assert.match(embedded.info, /^sass-embedded\t1\.\d+\.\d+\t\(sasswire /);
  assert.match(load('sasswire').info, /^sass-embedded\t/);
});

for (const name of ['sass', 'sass-embedded']) {
  test(`errors read as those of ${name}`, () => {
    const fail = (thrown) => () => {
      throw thrown;
    };
    for (const [source, options] of [
      ['a { b: $c }', {}],
      ['@error "Error: twice";', {}],
      ['a { b: f() }', { functions: { 'f()': fail(new Error('no')) } }],
      ['a { b: f() }', { functions: { 'f()': fail('text') } }],
      ['@use "a";', { importers: [{ findFileUrl: fail(new Error('no')) }] }],
    ]) {
      const [ours, theirs] = [load(name), original(name)].map(({ compileString }) => {
        const error = thrownBy(() => compileString(source, { ...options, alertColor: false }));
        return [error.message, error.sassMessage, String(error)];
      });
      assert.deepEqual(ours, theirs);
    }
  });
}

test('an error stylesheet and a legacy error are the same under both names', () => {
  const [a, b] = [sass, embedded].map(({ compileString, renderSync }) => {
    const { message, formatted } = thrownBy(() => renderSync({ data: 'a { b: $c }' }));
    return [thrownBy(() => compileString('a {')).toCssString(), message, formatted];
  });
  assert.deepEqual(a, b);
});

test('a copy that is linked as sass knows it, wherever the program starts', async (t) => {
  const dir = project(t, {
    'app/required.cjs': "console.log(require('sass').info);",
    'app/imported.mjs': "import { info } from 'sass'; console.log(info);",
    'other/required.cjs': "console.log(require('sass-embedded').info);",
    'tool.cjs': 'require(process.argv[2]);',
  });
  place(dir, 'store/a', ['app/node_modules/sass']);
  place(dir, 'store/sass', ['other/node_modules/sass-embedded']);
  const firstWord = async (...args) => (await dir.node(args)).stdout.split('\t')[0];
  assert.equal(await firstWord('app/imported.mjs'), 'dart-sass');
  assert.equal(await firstWord('tool.cjs', './app/required.cjs'), 'dart-sass');
  assert.equal(await firstWord('tool.cjs', './other/required.cjs'), 'sass-embedded');
});

for (const [host, other] of [
  [sass, embedded],
  [embedded, sass],
]) {
  const name = host === sass ? 'sass' : 'sass-embedded';

  test(`${name} takes every kind of value from the other copy`, () => {
    const cssWith = (maker) => {
      const { SassNumber, SassString, SassCalculation, CalculationOperation } = maker;
      const one = new SassNumber(1, 'px');
      const sum = new CalculationOperation('+', one, new maker.CalculationInterpolation('a'));
      const values = [
        ...[one, maker.sassTrue, maker.sassFalse, maker.sassNull, new SassString('s')],
        new maker.SassColor({ space: 'oklch', lightness: 0.5, chroma: 0.1, hue: null }),
        new maker.SassMap(OrderedMap([[one, new host.SassList([one, one])]])),
        new maker.SassArgumentList([one], { key: one }),
        SassCalculation.calc(sum),
        host.SassCalculation.min([sum, one]),
      ];
      const functions = {
        'values()': () => new maker.SassList(values),
        'callable()': () => new maker.SassFunction('f($x)', ([x]) => x),
      };
      const source = '@use "sass:meta"; a { b: meta.inspect(values()) meta.call(callable(), 2) }';
      return host.compileString(source, { functions }).css;
    };
    assert.equal(cssWith(other), cssWith(host));
  });

  test(`the other copy knows the arguments that ${name} passes`, () => {
    let args;
    const functions = { 'f($a, $b, $c, $d)': (given) => (args = given)[0] };
    host.compileString('a { b: f(1in, true, null, (k: v)) }', { functions });
    const [number, yes, nothing, map] = args;
    assert.ok(number instanceof other.SassNumber && number instanceof other.Value);
    assert.ok(!(number instanceof other.SassString));
    assert.ok(new other.SassNumber(96, 'px').equals(number));
    assert.equal(yes, other.sassTrue);
    assert.equal(nothing, other.sassNull);
    assert.equal(map.contents.get(new other.SassString('k')).text, 'v');
    assert.ok(thrownBy(() => host.compileString('a {')) instanceof other.Exception);
  });

  test(`${name} takes the other's package importer, legacy values and deprecations`, () => {
    const importer = new other.NodePackageImporter(app.root);
    assert.match(host.compileString('@use "pkg:kit";', { importers: [importer] }).css, /^kit /);

    const pair = (number) => {
      assert.ok(number instanceof other.types.Number);
      const list = new other.types.List(2);
      list.setValue(0, number);
      list.setValue(1, other.types.Boolean.TRUE);
      return list;
    };
    const { css } = host.renderSync({ data: 'a { b: f(1px) }', functions: { 'f($n)': pair } });
    assert.match(String(css), /b: 1px, true;/);

    const warnings = [];
    const red = () => new other.SassColor({ red: 1, green: 2, blue: 3 }).red;
    host.compileString('a { b: f() }', {
      functions: { 'f()': () => new other.SassNumber(red()) },
      logger: { warn: (_, { deprecationType }) => warnings.push(deprecationType.id) },
    });
    assert.deepEqual(warnings, ['color-4-api']);
  });
}

test("a user's subclass keeps the ordinary instanceof", () => {
  class Length extends sass.SassNumber {}
  assert.ok(new Length(1) instanceof Length && new Length(1) instanceof embedded.SassNumber);
  assert.ok(!(new sass.SassNumber(1) instanceof Length));
  for (const value of [null, undefined, 1, {}]) assert.ok(!(value instanceof sass.Value));
});
