import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import importSort from 'eslint-plugin-simple-import-sort';
import globals from 'globals';
import ts from 'typescript-eslint';

/** The folders of src/ from the top down. Each may import only those on the lines below its own. */
const layers = [
  ['cli'],
  ['compare'],
  ['node-sass', 'queue'],
  ['legacy', 'pool'],
  ['watch'],
  ['api'],
  ['cache', 'sharing', 'supervisor'],
  ['compilation'],
  ['callbacks', 'process'],
  ['value'],
  ['files', 'deprecations', 'protocol'],
  ['syntax'],
  ['util'],
];
const allowedImports = {
  ...Object.fromEntries(
    layers.flatMap((line, index) => line.map((name) => [name, layers.slice(index + 1).flat()])),
  ),
  // The engine is the other end of the protocol, and runs in a process of its own.
  libsass: ['protocol', 'files', 'syntax', 'util'],
};

function mayImport(files, allowed) {
  const forbidden = [...Object.keys(allowedImports), 'lib'].filter(
    (name) => !allowed.includes(name),
  );
  const pattern = {
    regex: `^(\\.\\./)+(${forbidden.join('|')})/`,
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
  Object.entries(allowedImports).map(([layer, below]) =>
    mayImport(`src/${layer}/**`, [layer, ...below]),
  ),
);
