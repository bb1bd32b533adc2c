import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

function findChromium() {
  const names = ['chromium', 'chromium-browser', 'google-chrome'];
  const folders = process.env.PATH.split(delimiter);
  const onPath = names.flatMap((name) => folders.map((folder) => join(folder, name)));
  const found = process.env.CHROMIUM_PATH ?? onPath.find((path) => existsSync(path));
  if (!found) throw new Error('Chromium is needed. Run scripts/install-system-packages.mjs.');
  return found;
}

/** An empty page without a network. `close` ends the browser. */
export async function openPage(options) {
  const browser = await chromium.launch({
    executablePath: findChromium(),
    args: ['--disable-gpu', '--disable-quic'],
    timeout: 300_000,
  });
  const page = await browser.newPage({ offline: true, ...options });
  page.setDefaultTimeout(120_000);
  return { page, close: () => browser.close() };
}
