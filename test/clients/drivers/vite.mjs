import { relative } from 'node:path';
import { byMessage, report, settings } from './report.mjs';

const { name, serve, ...css } = settings;
const vite = await import(name);
const config = { configFile: false, logLevel: 'silent', css: { devSourcemap: true, ...css } };

async function build(input) {
  const { output } = await vite.build({
    ...config,
    build: { write: false, minify: false, rollupOptions: { input } },
  });
  return { css: output.find(({ fileName }) => fileName.endsWith('.css')).source };
}

/** Only the development server makes source maps of CSS. */
async function request(entry) {
  const server = await vite.createServer({
    ...config,
    optimizeDeps: { noDiscovery: true },
    server: { middlewareMode: true, ws: false, watch: null },
  });
  try {
    const { code, map } = await server.transformRequest(`/${relative('.', entry)}?direct`);
    return { css: code, map };
  } finally {
    await server.close();
  }
}

await report(serve ? request : build, byMessage);
