import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { basename } from 'node:path';
import middleware from 'node-sass-middleware';
import { byFields, report, styles } from './report.mjs';

const handle = middleware({ src: styles, dest: 'public', sourceMap: true, log() {} });
const server = createServer((request, response) =>
  handle(request, response, (error) => response.writeHead(500).end(error && byFields(error))),
);
await once(server.listen(0, '127.0.0.1'), 'listening');

async function build(entry) {
  const name = basename(entry).replace(/scss$/, 'css');
  const response = await fetch(`http://127.0.0.1:${server.address().port}/${name}`);
  const text = await response.text();
  if (!response.ok) throw new Error(text);
  return { css: text, map: readFileSync(`public/${name}.map`, 'utf8') };
}

await report(build, ({ message }) => message);
server.close();
