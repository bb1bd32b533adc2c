// Runs calls with sharing and without, and notes all that their callers could notice.

import assert from 'node:assert/strict';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import * as sass from 'sasswire';

/** How many calls it takes to share depends on the size, so that must not depend on the machine. */
export function openPool(t, options) {
  const pool = sass.createPool({ size: 2, ...options });
  t.after(() => pool.dispose());
  return pool;
}

const syntaxOf = (path) => ({ sass: 'indented', css: 'css' })[path.split('.').at(-1)] ?? 'scss';

function findFile(path) {
  const names = ['', '.scss', '.sass', '.css'].flatMap((end) => [
    path + end,
    join(dirname(path), `_${basename(path)}${end}`),
  ]);
  const found = [...names, join(path, '_index.scss')].find(
    (name) => existsSync(name) && statSync(name).isFile(),
  );
  return found ? pathToFileURL(found) : null;
}

/** An importer like a bundler's, which finds packages in `folder` and serves every file itself. */
export function servingImporter(
  folder,
  trace,
  { readsContext = true, rewrite = (text) => text } = {},
) {
  return {
    async canonicalize(url, context) {
      trace.push([
        'canonicalize',
        url,
        context.fromImport,
        readsContext && context.containingUrl?.href,
      ]);
      return findFile(
        url.startsWith('file:') ? fileURLToPath(url) : join(folder, url.replace(/^\w+:/, '')),
      );
    },
    async load(url) {
      trace.push(['load', url.href]);
      const contents = rewrite(readFileSync(url, 'utf8'));
      return {
        contents,
        syntax: syntaxOf(url.pathname),
        sourceMapUrl: readsContext ? url : undefined,
      };
    },
  };
}

/** The ways in which a call can find the packages in `folder`. Each returns the options for it. */
export const FINDERS = {
  'load paths': (folder) => ({ loadPaths: [folder] }),
  'a package importer': (folder) => ({
    importers: [new sass.NodePackageImporter(dirname(folder))],
  }),
  'a file importer': (folder, trace) => ({
    importers: [
      {
        findFileUrl(url, { fromImport, containingUrl }) {
          trace.push(['findFileUrl', url, fromImport, containingUrl?.href]);
          return pathToFileURL(join(folder, url));
        },
      },
    ],
  }),
  "a bundler's importer": (folder, trace) => {
    const importer = servingImporter(folder, trace);
    return { importer, importers: [importer] };
  },
  'importers whose answers are reused': (folder, trace) => ({
    importers: [
      servingImporter(join(folder, 'nothing'), trace, { readsContext: false }),
      servingImporter(folder, trace, { readsContext: false }),
    ],
    loadPaths: [folder],
  }),
};

const plain = (value) => JSON.parse(JSON.stringify(value));

/** The outcome of a call, and in order all that its callbacks heard. */
export async function observe(compile) {
  const trace = [];
  const logger = {
    warn: (message, { deprecationType, ...rest }) =>
      trace.push(['warn', message, deprecationType?.id, plain(rest)]),
    debug: (message, { span }) => trace.push(['debug', message, plain(span)]),
  };
  const functions = {
    'host($value)': ([value]) => (trace.push(['host', String(value)]), value),
  };
  try {
    return { ...plain(await compile({ logger, functions }, trace)), trace };
  } catch (error) {
    return { error: error.message, loadedUrls: plain(error.loadedUrls ?? []), trace };
  }
}

/**
 * Makes all the calls at once on `pool` and on `alonePool`, and asserts that they go the same.
 * A call is `(pool, options, trace) => promise`. Returns the outcomes.
 */
export async function assertSameAsAlone(pool, alonePool, calls) {
  const runOn = (compiler) =>
    Promise.all(calls.map((call) => observe((...rest) => call(compiler, ...rest))));
  const [together, alone] = [await runOn(pool), await runOn(alonePool)];
  for (const [index, outcome] of together.entries()) assert.deepEqual(outcome, alone[index]);
  return together;
}
