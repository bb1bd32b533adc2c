import { readFileSync } from 'node:fs';
import { preprocess } from 'svelte/compiler';
import { sveltePreprocess } from 'svelte-preprocess';
import { byFields, report } from './report.mjs';

async function build(entry) {
  const component = `<p>Hello</p>\n<style lang="scss">\n${readFileSync(entry)}</style>`;
  const filename = entry.replace(/scss$/, 'svelte');
  const { code, map } = await preprocess(component, sveltePreprocess({ sourceMap: true }), {
    filename,
  });
  return { css: code, map: String(map) };
}

await report(build, byFields);
