import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import importSort from 'eslint-plugin-simple-import-sort';
import globals from 'globals';
import ts from 'typescript-eslint';

/** What each folder of src/ may import, besides itself and the helpers directly in src/. */
const belowHost = ['callbacks', 'process', 'value', 'deprecations', 'files', 'protocol'];
const belowFeatures = ['api', 'cache', 'host', ...belowHost];
const layers = {
  protocol: [],
  files: [],
  deprecations: [],
  value: ['deprecations', 'protocol'],
  process: ['files'],
  callbacks: ['value', 'deprecations', 'files', 'protocol'],
  libsass: ['files', 'protocol'],
  host: belowHost,
  cache: ['host', ...belowHost],
  api: ['cache', 'host', ...belowHost],
  build: belowFeatures,
  legacy: belowFeatures,
  cli: ['legacy', 'build', ...belowFeatures],
};

function mayImport(files, allowed) {
  const forbidden = [...Object.keys(layers), 'lib'].filter((layer) => !allowed.includes(layer));
  const pattern = {
    regex: `^(\\./|(\\.\\./)+)(${forbidden.join('|')})/`,
    message: 'Imports point down the layers; see docs/architecture.md.',
  };
  return { files: [files], rules: { 'no-restricted-imports': ['error', { patterns: [pattern] }] } };
}

export default defineConfig(
  { ignores: ['dist/', 'src/protocol/generated/', '**/node_modules/'] },
  js.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    plugins: { 'import-sort': importSort },
    rules: {
      eqeqeq: ['error', 'always', { null: 'ignore' }],
      'prefer-const': 'error',
      'import-sort/imports': ['error', { groups: [['^node:', '^', '^\\.']] }],
    },
  },
  { files: ['**/*.js'], languageOptions: { sourceType: 'commonjs' } },
  { files: ['test/**/*.{ts,mts,cts}'], extends: [ts.configs.recommended] },
  {
    files: ['{lib,src}/**/*.ts'],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/consistent-type-imports': ['error', { disallowTypeAnnotations: false }],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }],
    },
  },
  mayImport('src/*.ts', []),
  Object.entries(layers).map(([layer, below]) => mayImport(`src/${layer}/**`, [layer, ...below])),
);
