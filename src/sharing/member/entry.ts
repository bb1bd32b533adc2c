import type { Compilation } from '../../compilation/compilation';
import { HostReads } from '../../compilation/inputs/host-reads';
import type { CompileRequest, StringInput } from '../../compilation/request';
import { ObservedDisk } from '../../files/observed-disk';
import { schemeOf } from '../../files/urls';
import { RunsAlone } from '../runs-alone';
import { Sheet } from '../sheet';
import { compilerSpelling, listedSchemes } from '../urls';
import type { PreludeLoad } from './prelude';
import { preludeOf } from './prelude';

/** A call's entry, read for sharing. */
export interface Entry {
  sheet: Sheet;
  prelude: PreludeLoad[];
  /** The call's request as it is when the host reads the files. */
  request: CompileRequest;
  /** What has been seen of the disk for the call's own stylesheets. */
  disk: ObservedDisk;
  /** The id of each of the call's importers, and last that of the entry's own, if it has one. */
  importerIds: (number | undefined)[];
  /** The same for calls that one compilation can serve. */
  optionsKey: string;
}

const MAY_LOAD = /@(?:use(?!\s+["']sass:)|import)/;

/** Returns `undefined` if the entry does not begin with a load. Throws if it is unusual. */
export function readEntry({ plan, launch, callbacks }: Compilation): Entry | undefined {
  const { input } = plan.request;
  if (input?.case === 'string' && !MAY_LOAD.test(input.value.source ?? '')) return undefined;

  const disk = new ObservedDisk();
  const request = new HostReads(plan, callbacks, disk).begin();
  const { source = '', syntax, url: given, importer } = request.input!.value as StringInput;
  const url = given ? compilerSpelling(given) : '';
  const sheet = new Sheet(url, source, syntax, url || undefined);
  const prelude = preludeOf(sheet);
  if (prelude.length === 0) return undefined;
  if (source.startsWith('\ufeff')) throw new RunsAlone('its text starts with a byte-order mark');
  if (importer && !/^[^:]*:\//.test(url))
    throw new RunsAlone('its importer has no URL to start from');
  for (const load of prelude) listedSchemes.add(schemeOf(load.url) ?? 'file');

  const ownImporter = importer?.importer?.value as number | undefined;
  const importerIds = [...request.importers!.keys(), ownImporter];
  const kinds = importerIds.map((id) => {
    const source = id === undefined ? undefined : plan.sources.at(id);
    return [id === undefined, source?.kind, source?.kind === 'importer' && source.schemes];
  });
  const { hashAliases, importerScheme } = plan.loadRules;
  const options = { ...request, input: undefined, importers: kinds };
  const optionsKey = JSON.stringify([launch.key, options, hashAliases, importerScheme]);
  return { sheet, prelude, request, disk, importerIds, optionsKey };
}
