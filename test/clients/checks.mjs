// What every build tool must make of the same stylesheets, through its driver in drivers/.

import assert from 'node:assert/strict';
import { cpSync } from 'node:fs';
import { SourceMap } from 'node:module';
import { join } from 'node:path';
import { test } from 'node:test';
import { dart2 } from '../support/engines.mjs';

const BUTTON = '.button { margin: 1px + 2px; }\n';

/** `says` is what the `engine` declaration of `stylesheets` comes to, which tells them apart. */
const DART = { name: 'Dart Sass 1', says: 'number calculation' };
const DART_2 = { name: 'Dart Sass 2', says: 'list calculation', SASS_ENGINE: dart2.script };
const LIBSASS = { name: 'LibSass', says: 'number string' };

/** `button` is a line that must result in `.button { margin: 3px }`. */
function stylesheets(rule, button = `@${rule} 'parts/button';`) {
  return {
    'main.scss': `@${rule} 'card';\n${button}\n.page { engine: type-of((4/2)) type-of(calc(1px + 1%)); }\n`,
    '_card.scss': '$gap: 4px;\n.card {\n  .title {\n    padding: $gap * 2;\n  }\n}\n',
    'broken.scss': `@${rule} 'fault';\n`,
    '_fault.scss': '.fault {\n  color: $missing;\n}\n',
    'parts/_button.scss': BUTTON,
    'sizes.json': '{"margin": "3px"}',
  };
}

function originOf(text, css, map) {
  const before = css.slice(0, css.indexOf(text)).split('\n');
  const entry = new SourceMap(map).findEntry(before.length - 1, before.at(-1).length);
  return `${entry.originalSource}:${entry.originalLine + 1}:${entry.originalColumn + 1}`;
}

/** Prepares the project `app`, and returns the functions that declare tests in it, by API. */
export function checksIn(app, limits) {
  cpSync(join(import.meta.dirname, 'drivers'), app.path('drivers'), { recursive: true });

  app.write({ 'node_modules/kit/package.json': '{}', 'node_modules/kit/button.scss': BUTTON });

  let folders = 0;

  function check(name, engine, rule, driver, settings = {}, expected = {}) {
    const {
      button,
      hasMap = true,
      origin = /_card\.scss:4:5$/,
      fault = /_fault\.scss:2:10$/,
    } = expected;
    test(`${name}, on ${engine.name}`, async () => {
      const folder = `styles-${folders++}`;
      for (const [file, text] of Object.entries(stylesheets(rule, button))) {
        app.write({ [`${folder}/${file}`]: text });
      }
      const { stdout } = await app.node(
        [`drivers/${driver}.mjs`, folder, JSON.stringify(settings)],
        {
          env: { SASS_ENGINE: engine.SASS_ENGINE },
          ...limits,
        },
      );
      const built = JSON.parse(stdout);
      assert.match(built.css, /\.card \.title \{\s+padding: 8px;/);
      assert.match(built.css, /\.button \{\s+margin: 3px;/);
      assert.equal(/engine: (.*?);/.exec(built.css)?.[1], engine.says);
      if (hasMap) assert.match(originOf('padding', built.css, built.map), origin);
      assert.match(built.fault, fault);
    });
  }

  function modern(name, ...rest) {
    check(name, DART, 'use', ...rest);
  }

  function legacy(name, ...rest) {
    for (const engine of [DART, DART_2]) check(name, engine, 'import', ...rest);
  }

  function nodeSass(name, ...rest) {
    for (const engine of [LIBSASS, DART_2])
      check(`${name} with node-sass`, engine, 'import', ...rest);
  }

  return { modern, legacy, nodeSass };
}
