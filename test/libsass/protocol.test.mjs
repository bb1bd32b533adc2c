// What the protocol's specification demands of a compiler. Our own host sends none of this.

import assert from 'node:assert/strict';
import { after, before, test } from 'node:test';
import { sandbox } from '../support/sandbox.mjs';
import { forBothBackends } from './apis.mjs';
import { Client } from './client.mjs';

const [PARSE, PARAMS] = [0, 1];
const NO_ID = 0xffff_ffff;

const string = (source, more) => ({ input: { case: 'string', value: { source, ...more } } });
const importer = (kind, value, more) => ({ importer: { case: kind, value }, ...more });
const compileRequest = (value) => ({ case: 'compileRequest', value });
const sending = (id, message) => (client) => client.send(id, message);
const calling = { ...string('a {b: f()}'), globalFunctions: ['f($rest...)'] };
const answering = (result, more) => (client) =>
  client.compile(calling, { functionCallRequest: () => result, more }).catch(() => {});
const returning = (kind, value, more) =>
  answering({ case: 'success', value: { value: { case: kind, value } } }, more);
const one = { value: { case: 'number', value: { value: 1 } } };

/** What the host does, and then the error's compilation id, `id`, `type` and message. */
const BREACHES = [
  [(client) => client.child.stdin.write(Buffer.from([0])), NO_ID, NO_ID, PARSE, /empty/],
  [(client) => client.child.stdin.write(Buffer.from([3, 7, 255, 255])), 7, NO_ID, PARSE, /decoded/],
  [sending(7, {}), 7, NO_ID, PARAMS, /InboundMessage\.message/],
  [sending(7, { case: 'versionRequest', value: { id: 3 } }), 7, 3, PARAMS, /versionRequest/],
  [sending(0, compileRequest(string(''))), 0, 0, PARAMS, /compilation id 0/],
  [sending(NO_ID, compileRequest(string(''))), NO_ID, NO_ID, PARAMS, /compilation id/],
  [sending(7, compileRequest({})), 7, 7, PARAMS, /CompileRequest\.input/],
  [sending(7, compileRequest(string('', { syntax: 9 }))), 7, 7, PARAMS, /syntax 9/],
  [sending(7, compileRequest(string('', { importer: {} }))), 7, 7, PARAMS, /Importer\.importer/],
  [
    sending(
      7,
      compileRequest({
        ...string(''),
        importers: [importer('path', 'a', { nonCanonicalScheme: ['u'] })],
      }),
    ),
    7,
    7,
    PARAMS,
    /non_canonical_scheme/,
  ],
  [
    (client) => [1, 2].forEach(() => client.send(7, compileRequest(calling))),
    7,
    7,
    PARAMS,
    /in use/,
  ],
  [sending(7, { case: 'importResponse', value: { id: 3 } }), 7, NO_ID, PARAMS, /importResponse/],
  [returning('singleton', 0, { id: 9 }), 1, NO_ID, PARAMS, /with id 0/],
  [answering(undefined), 1, NO_ID, PARAMS, /FunctionCallResponse\.result/],
  [returning('map', { entries: [{ key: one }] }), 1, NO_ID, PARAMS, /Value\.value/],
  [returning('list', { separator: 3, contents: [one, one] }), 1, NO_ID, PARAMS, /undecided/],
  [returning('argumentList', { id: 5 }), 1, NO_ID, PARAMS, /id 5/],
  [returning('singleton', 0, { accessedArgumentLists: [0] }), 1, NO_ID, PARAMS, /accessed/],
];

// The channel is the same on both back ends, so each breach is tried on one of them in turn.
for (const [index, [breach, compilationId, id, type, message]] of BREACHES.entries()) {
  test(`answers a breach with a ProtocolError: ${message.source}`, async () => {
    const client = new Client(index % 2 ? 'wasm' : 'native');
    breach(client);
    assert.deepEqual(await client.closed, [76, null]);
    assert.match(client.stderr, /^The host broke the protocol/);
    const [error, ...others] = client.errors;
    assert.deepEqual(
      [error.compilationId, error.id, error.type, others],
      [compilationId, id, type, []],
    );
    assert.match(error.message, message);
  });
}

forBothBackends(({ backend }) => {
  let client;
  before(() => (client = new Client(backend)));
  after(() => client.close());

  const importing = (entry, answers) =>
    client.compile({ ...string('@import "a";', { url: 'u:main' }), importers: [entry] }, answers);

  test('fails the compilation for an invalid scheme, and lists the entry', async () => {
    for (const scheme of ['U', 'u:', '']) {
      const result = await importing(importer('importerId', 0, { nonCanonicalScheme: [scheme] }));
      assert.match(result.message, /isn't a valid URL scheme/);
      assert.deepEqual(result.loadedUrls, ['u:main']);
    }
  });

  test("takes a URL of the wrong kind for the importer's error", async () => {
    const host = importer('importerId', 0, { nonCanonicalScheme: ['alias'] });
    const file = importer('fileImporterId', 0);
    const load = { case: 'success', value: { sourceMapUrl: 'relative' } };
    for (const [entry, url, message] of [
      [host, 'relative', /absolute URL, was "relative"/],
      [host, 'alias:a', /non-canonical/],
      [host, 'u:a', /absolute URL, was "relative"/],
      [file, 'u:a', /file: URL, was "u:a"/],
      [file, 'file:///a%2Fb', /file: URL, was/],
    ]) {
      const failure = await importing(entry, {
        canonicalizeRequest: () => ({ case: 'url', value: url }),
        fileImportRequest: () => ({ case: 'fileUrl', value: url }),
        importRequest: () => load,
      });
      assert.match(failure.message, message);
      assert.equal(failure.span.url, 'u:main');
    }
  });

  test('has the Node package importer', async (t) => {
    const dir = sandbox(t, {
      'node_modules/a/package.json': '{"sass": "main.scss"}',
      'node_modules/a/main.scss': '@import "near", "pkg:b";',
      'node_modules/a/_near.scss': 'near {b: c}',
      'node_modules/a/node_modules/b/package.json': '{}',
      'node_modules/a/node_modules/b/_index.scss': 'nested {b: c}',
    });
    const importers = [importer('nodePackageImporter', { entryPointDirectory: dir.root })];
    const { css } = await client.compile({ ...string('@import "pkg:a";'), importers, style: 1 });
    assert.equal(css, 'near{b:c}nested{b:c}');
  });
});
