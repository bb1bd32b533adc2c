// One real change in real CSS is always found, also among other spellings of all the rest.

import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { test } from 'node:test';
import fc from 'fast-check';
import postcss from 'postcss';
import { realKindsOf } from './cases.mjs';

const require = createRequire(import.meta.url);
const SHEETS = ['bootstrap/dist/css/bootstrap.css', 'bulma/css/bulma.css'].map(
  (name) => postcss.parse(readFileSync(require.resolve(name), 'utf8'), { map: false }).nodes,
);

const isDeclaration = ({ type }) => type === 'decl';
const isRule = (node) => node.type === 'rule' && node.nodes.some(isDeclaration);

const replacing = (field, pattern, replacement, applies) => ({
  applies: (node) => applies(node) && pattern.test(node[field]),
  change: (node) => (node[field] = node[field].replace(pattern, replacement)),
});
const inValue = (...args) => replacing('value', ...args, isDeclaration);
const inSelector = (...args) => replacing('selector', ...args, isRule);
const isMedia = ({ name }) => name === 'media';

const MUTATIONS = {
  'a number, by a ten-thousandth': inValue(/(?<=^|[ (])\d*\.?\d+(?=px|r?em|s\b)/, (n) => +n + 1e-4),
  'a unit': inValue(/(?<=\d)rem/, 'em'),
  'a sign': inValue(/^(?=[1-9])/, '-'),
  'a channel, by one': inValue(/(?<=#[\da-f]{5})[\da-f]\b/, (digit) => (digit === '0' ? '1' : '0')),
  'a keyword': inValue(/^[a-z]+$/, '$&s'),
  'a variable': inValue(/var\(--/, '$&x'),
  'an operator': inValue(/ \+ /, ' - '),
  'a string': inValue(/"/, '" '),
  importance: { applies: isDeclaration, change: (node) => (node.important = !node.important) },
  'a property': { applies: isDeclaration, change: (node) => (node.prop = `*${node.prop}`) },
  'a lost declaration': { applies: isDeclaration, change: (node) => node.remove() },
  'a gained fallback': {
    applies: isDeclaration,
    change: (node) => node.cloneBefore({ value: 'fallback' }),
  },
  'a lost rule': { applies: isRule, change: (node) => node.remove() },
  'a gained selector': inSelector(/$/, ', .gained'),
  'a class': inSelector(/\.(?=[a-z])/, '.x'),
  'a combinator': inSelector(/ > /, ' '),
  'a breakpoint': replacing('params', /\d+/, (n) => +n + 1, isMedia),
  'a lost condition': { applies: isMedia, change: (node) => node.replaceWith(node.nodes) },
  'two rules that compete, swapped': {
    applies(node) {
      const next = isRule(node) ? node.next() : undefined;
      const isClass = (rule) => /^\.[\w-]+$/.test(rule?.selector);
      const overrides = (a) => next.some((b) => a.prop === b.prop && a.value !== b.value);
      const isUtility = (rule) => rule.every(({ important }) => important);
      return (
        isClass(node) && isClass(next) && isUtility(node) && isUtility(next) && node.some(overrides)
      );
    },
    change: (node) => node.next().after(node),
  },
};

function respelled(root) {
  root.walkComments((comment) => void comment.remove());
  root.walkRules((rule) => void (rule.selectors = rule.selectors.reverse()));
  root.walkDecls(/color$/, (node) => {
    if (!node.variable) node.value = node.value.replace(/^#fff$/, 'rgb(100%, 100%, 100%)');
  });
  root.cleanRaws();
  return String(root);
}

for (const [name, { applies, change }] of Object.entries(MUTATIONS)) {
  test(`finds ${name}`, () => {
    const places = SHEETS.flatMap((nodes) =>
      nodes.flatMap((top, index) => {
        const inner = [top];
        top.walk?.((node) => void inner.push(node));
        return inner.some(applies) ? [{ nodes, index }] : [];
      }),
    );
    const property = fc.property(fc.constantFrom(...places), fc.nat(), ({ nodes, index }, pick) => {
      const around = nodes.slice(Math.max(index - 10, 1), index + 10);
      const root = postcss.root({ nodes: around.map((node) => node.clone()) });
      const before = String(root);
      assert.deepEqual(realKindsOf(before, respelled(root.clone())), []);

      const candidates = [];
      root.walk((node) => void (applies(node) && candidates.push(node)));
      change(candidates[pick % candidates.length]);
      assert.notDeepEqual(realKindsOf(before, respelled(root)), []);
    });
    fc.assert(property, { seed: 16, numRuns: 12 });
  });
}
