import { pathOfUrl } from '../../files/filesystem-importer';
import { isRegularFile } from '../../files/lookup';
import type { ObservedDisk } from '../../files/observed-disk';
import type { Answer, Request } from '../../protocol/requests';
import type { PromiseOr } from '../../util/promise-or';
import type { CompileRequest, CompileResponse, Plan } from '../request';

/**
 * Who reads the files of a compilation, and what was read. The compiler may read them unobserved
 * ({@link compilerReads}), the host may read them for it (`HostReads`), or the compiler may read
 * them after the host has worked out which they will be (`ForecastReads`).
 */
export interface Inputs {
  /** What the current run has seen of the disk. Unset if nobody observes that. */
  readonly disk?: ObservedDisk;
  /** Starts a run and returns its request. Throws if the entry cannot be read. */
  begin(): CompileRequest;
  /** Answers a request about files, and returns `undefined` if it is one for the user's code. */
  answer(request: Request): PromiseOr<Answer> | undefined;
  /** Ends a run. */
  end(response: CompileResponse): void;
}

/**
 * After a doubtful lookup, `disk` is the unsteady record of the run that was given up. It keeps what
 * that run saw and gains the files that the compiler reports, which is the best that a watcher can get.
 */
export function compilerReads({ request }: Plan, disk?: ObservedDisk): Inputs {
  return {
    disk,
    begin: () => request,
    answer: () => undefined,
    end: ({ loadedUrls }) => disk && loadedUrls.forEach((url) => noteLoaded(url, disk)),
  };
}

function noteLoaded(url: string, disk: ObservedDisk): void {
  if (!url.startsWith('file:')) return;
  try {
    const path = pathOfUrl(url);
    if (!disk.contents.has(path) && disk.kindOf(path) === 'file' && isRegularFile(path)) {
      disk.read(path);
    }
  } catch {
    // What cannot be read is noted all the same.
  }
}
