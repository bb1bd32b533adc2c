import { dirname, extname, isAbsolute, relative, sep } from 'node:path';
import type { RawSourceMap } from '../compilation/result';
import { escapePath, fileUrl } from '../files/urls';
import { sourcemapCodec } from '../util/lazy';
import type { LegacyOutputOptions } from './options';
import type { Sheets } from './sheets';

type MapOptions = LegacyOutputOptions & { file?: string };

/** Where the user will save the source map, if the options ask for one. */
export function sourceMapPath({ sourceMap, outFile }: MapOptions): string | undefined {
  if (typeof sourceMap === 'string') return sourceMap;
  return sourceMap && outFile != null ? `${outFile}.map` : undefined;
}

/** The compiler's map as the legacy API has it. */
export function legacySourceMap(
  raw: RawSourceMap,
  mapPath: string,
  { file, outFile, sourceMapRoot }: MapOptions,
  sheets: Sheets,
): string {
  const directory = dirname(mapPath);
  const names = raw.sources.map((url) => {
    const path = sheets.pathOf(url);
    if (path === undefined) return sheets.nameOf(url);
    // `sass` makes a source relative only to a map whose own path is absolute.
    return urlOf(isAbsolute(directory) ? relative(directory, path) : path);
  });
  const { sources, mappings, sourcesContent } = withoutRepeats({ ...raw, sources: names });
  const target =
    outFile == null
      ? `${file?.slice(0, file.length - extname(file).length) ?? 'stdin'}.css`
      : relative(directory, outFile);
  return JSON.stringify({
    version: 3,
    sourceRoot: sourceMapRoot ?? '',
    sources,
    names: raw.names,
    mappings,
    file: urlOf(target),
    sourcesContent,
  });
}

/** The comment that points from the CSS to its map. */
export function sourceMapComment(map: string, mapPath: string, options: MapOptions): string {
  const { outFile, sourceMapEmbed } = options;
  const url = sourceMapEmbed
    ? `data:application/json;base64,${Buffer.from(map).toString('base64')}`
    : urlOf(outFile == null ? mapPath : relative(dirname(outFile), mapPath));
  return `/*# sourceMappingURL=${url.replaceAll('*/', '%2A/')} */`;
}

function urlOf(path: string): string {
  if (isAbsolute(path)) return fileUrl(path);
  // A colon in the first segment would make a scheme of it.
  return escapePath(path.replaceAll(sep, '/')).replace(/^[^/]*/, (first) =>
    first.replaceAll(':', '%3A'),
  );
}

/** An importer may give one name to several stylesheets. The first speaks for them all. */
function withoutRepeats(map: RawSourceMap): RawSourceMap {
  const sources = [...new Set(map.sources)];
  if (sources.length === map.sources.length) return map;
  const indices = map.sources.map((name) => sources.indexOf(name));
  const lines = sourcemapCodec().decode(map.mappings);
  for (const segment of lines.flat()) if (segment.length > 1) segment[1] = indices[segment[1]!];
  const sourcesContent =
    map.sourcesContent && sources.map((name) => map.sourcesContent![map.sources.indexOf(name)]);
  return { ...map, sources, sourcesContent, mappings: sourcemapCodec().encode(lines) };
}
