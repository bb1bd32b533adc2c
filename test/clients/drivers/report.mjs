// What every driver does with its tool. Drivers run inside the installed project.

import { resolve } from 'node:path';

/** The folder of the stylesheets, and the driver's settings. */
export const [styles, settings] = [resolve(process.argv[2]), JSON.parse(process.argv[3])];

/**
 * Builds a good and a broken entry, and prints `{css, map, fault}`. `locate` turns the tool's error
 * into `file:line:column`. The process must then end by itself.
 */
export async function report(build, locate) {
  const { css, map } = await build(resolve(styles, 'main.scss'));
  const fault = await build(resolve(styles, 'broken.scss')).then(() => 'no error', locate);
  console.log(JSON.stringify({ css, map: typeof map === 'string' ? JSON.parse(map) : map, fault }));
}

export const byFields = ({ file, line, column }) => `${file}:${line}:${column}`;

export const bySpan = ({ span: { url, start } }) => `${url}:${start.line + 1}:${start.column + 1}`;

/** For a tool that passes on only the text, which ends in Sass's stack trace. */
export const byMessage = ({ message }) =>
  /(\S+\.scss) (\d+):(\d+)/.exec(message)?.slice(1).join(':') ?? message;

export function inlineMapOf(css) {
  const encoded = /sourceMappingURL=data:[^,]*base64,([\w+/=]+)/.exec(css)[1];
  return Buffer.from(encoded, 'base64').toString();
}
