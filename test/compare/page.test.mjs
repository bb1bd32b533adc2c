/* global getComputedStyle */

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { sandbox } from '../support/sandbox.mjs';
import { runSasswire } from '../support/sasswire-command.mjs';
import { openPage } from './browser.mjs';

const MARKUP = `</pre></script><img src=x onerror="document.title='run'"><!-- &amp;`;

test('the page in Chromium', async (t) => {
  const dir = sandbox(t, {
    'a&b.scss': `@import "colors";\na > {\n  content: ${JSON.stringify(MARKUP)};\n}`,
    '_colors.scss':
      '@for $n from 1 through 3 {\n  .a#{$n} {\n    color: darken(mix(#fff, #007bff, 72%), 5%);\n  }\n}',
    'error.scss': `@error ${JSON.stringify(MARKUP)};`,
    'harmless.scss': 'a {top: calc(1px + 2px)}',
  });
  const args = ['compare', '.', '--harmless', '--html', 'out/report.html'];
  assert.equal((await runSasswire(args, { cwd: dir.root })).code, 1);

  const { page, close } = await openPage();
  t.after(close);
  const events = [];
  page.on('request', (request) => events.push(request.url()));
  page.on('console', (message) => events.push(message.text()));
  page.on('pageerror', (error) => events.push(error));
  const url = dir.url('out/report.html').href;
  await page.goto(url);
  const shown = () => page.locator('article:not([hidden]) h3').allTextContents();

  await t.test('needs no other file, and keeps text as text', async () => {
    assert.deepEqual(events, [url]);
    assert.equal(await page.locator('img').count(), 0);
    assert.match(await page.title(), /^LibSass .* → Dart Sass/);
    assert.match(await page.textContent('[data-kind=lost] .before'), /<\/script><img .*<!-- &amp;/);
    assert.ok((await page.textContent('.error')).includes(MARKUP));
  });

  await t.test('shows both sides, with a swatch for each colour', async () => {
    const sides = page.locator('[data-kind=value] > .sides:not(.engines)').first();
    const colorOf = (element) => getComputedStyle(element).color;
    assert.equal(await sides.locator('.before mark').textContent(), '#9fcdff');
    assert.equal(await sides.locator('.before .swatch').evaluate(colorOf), 'rgb(159, 205, 255)');
    assert.equal(await sides.locator('.after .swatch').evaluate(colorOf), 'rgb(158, 205, 255)');
    await sides.scrollIntoViewIfNeeded();
    const [left, right] = [
      await sides.locator('.before').boundingBox(),
      await sides.locator('.after').boundingBox(),
    ];
    assert.ok(left.y === right.y && left.x + left.width <= right.x);
    assert.equal(await page.textContent('[data-kind=value] summary'), '1 more change');
  });

  await t.test('filters by kind and by file', async () => {
    const [value, lost] = ['_colors.scss:3 Changed value', 'a&b.scss:3 Lost CSS'];
    assert.equal((await shown()).length, 5);
    await page.selectOption('[name=kind]', 'calc');
    assert.deepEqual(await shown(), ['harmless.scss:1 Harmless: Simplified calc()']);
    await page.selectOption('[name=kind]', '');
    await page.selectOption('[name=file]', { label: 'a&b.scss' });
    assert.deepEqual(await shown(), [value, lost]);
    await page.selectOption('[name=file]', { label: '_colors.scss' });
    assert.deepEqual(await shown(), [value]);
    await page.selectOption('[name=kind]', 'failure');
    assert.equal(await page.textContent('output'), '0 of 5 shown');
  });
});
