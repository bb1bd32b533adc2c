import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join } from 'node:path';
import { after, describe, test } from 'node:test';
import { transformSync } from 'esbuild';
import { pack, packNodeSass, project, readJson } from '../clients/project.mjs';
import { projectRoot } from '../support/compiler-processes.mjs';

async function unpacked(tarball) {
  const dir = project({ after });
  await dir.run('tar', ['--strip-components=1', '-xzf', tarball]);
  return { tarball, dir };
}

const { packages: locked } = readJson(join(projectRoot, 'package-lock.json'));
const withDependencies = (name) => [
  name,
  ...Object.keys(locked[`node_modules/${name}`].dependencies ?? {}).flatMap(withDependencies),
];

const PACKAGES = {
  sasswire: await unpacked(await pack({ after })),
  'node-sass': await unpacked(await packNodeSass({ after })),
};

for (const [name, { tarball, dir }] of Object.entries(PACKAGES)) {
  const manifest = readJson(dir.path('package.json'));
  const read = (file) => readFileSync(dir.path(file), 'utf8');
  const bundles = readdirSync(dir.path('dist')).filter((file) => file.endsWith('.js'));
  // Printed anew, as the build wraps long lines in the middle of strings.
  const code = Object.fromEntries(
    bundles.map((file) => [file, transformSync(read(`dist/${file}`)).code]),
  );
  const matchesInBundles = (pattern) =>
    new Set(Object.values(code).flatMap((text) => text.match(pattern) ?? []));
  const ownTool = (command, args) =>
    dir.run(command, args, { preferLocal: true, localDir: import.meta.dirname });

  describe(`the ${name} tarball`, () => {
    test('passes publint', async () => {
      assert.match((await ownTool('publint', ['run', '--strict', tarball])).stdout, /All good/);
    });

    test('passes attw', async () => {
      // These paths of node-sass are there for scripts, which have no types.
      const untyped = ['--exclude-entrypoints', 'bin/node-sass', 'package'];
      const args = [tarball, '--no-definitely-typed', ...untyped];
      assert.match((await ownTool('attw', args)).stdout, /No problems found/);
    });

    test('holds only what runs, its typings and the licences', () => {
      const wanted = [
        /^(package\.json|README\.md|LICENSE|sass\.js|dist\/THIRD-PARTY-LICENSES\.txt)$/,
        /^(dist|dist\/bin|bin|bin\/node-sass|lib|lib\/index\.js|scripts|scripts\/(build|install)\.js)$/,
        /^dist\/(libsass\.wasm|LIBSASS-LICENSES\.txt)$/,
        /^dist\/(bin\/)?[\w-]+\.(m?js|d\.m?ts)$/,
      ];
      const files = readdirSync(dir.root, { recursive: true });
      assert.deepEqual(
        files.filter((file) => !wanted.some((pattern) => pattern.test(file))),
        [],
      );
      assert.match(read('LICENSE'), /^MIT License/);
    });

    test('has the licence of every bundled package', () => {
      // Only lazy and CommonJS modules keep their paths in a bundle, and execa's are neither.
      const named = matchesInBundles(/(?<="node_modules\/)(@[^/]+\/)?[^/"]+(?=\/)/g);
      assert.ok(named.has('denque'));
      assert.match(code['execa.js'], /\bcreateExeca\(/);
      const bundled = [...named, ...withDependencies('execa')];
      const licences = read('dist/THIRD-PARTY-LICENSES.txt').split(/^-{80}\n\n/m);
      for (const name of bundled) {
        const licence = licences.find((text) => text.startsWith(`${name} `));
        assert.match(licence ?? '', /permission|licensed/i, name);
      }
    });

    test('requires each of its dependencies, and no other package', () => {
      const required = [...matchesInBundles(/(?<=\brequire\(")(@[^/]+\/)?[^./"][^/"]*/g)];
      const declared = Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies });
      assert.deepEqual(
        required.filter((name) => !isBuiltin(name)).sort(),
        declared.filter((name) => !name.startsWith('sass-embedded-')).sort(),
      );
    });

    test("leaves koffi's native addon out of what a user's bundler sees", () => {
      assert.doesNotMatch(code['core.js'], /require\("koffi"\)/);
    });

    test('has no message that would fetch the name sasswire from npm', () => {
      assert.deepEqual([...matchesInBundles(/\b(npx|dlx|bunx) sasswire.*/g)], []);
    });

    if (name === 'node-sass') {
      test('has LibSass as WebAssembly, with its licence', () => {
        assert.ok(WebAssembly.validate(readFileSync(dir.path('dist/libsass.wasm'))));
        assert.match(read('dist/LIBSASS-LICENSES.txt'), /permission/i);
      });
    }

    test('has no install script', () => {
      const scripts = Object.keys(manifest.scripts ?? {});
      assert.deepEqual(
        scripts.filter((name) => /^(pre|post)?install$/.test(name)),
        [],
      );
    });
  });
}
