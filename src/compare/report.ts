// The result of a comparison. `--json` prints it as it is, so a change here that is more than an
// addition needs a new format version.

import type { HarmlessKind, Kind } from './css/kinds';

export const FORMAT_VERSION = 1;

export interface Report {
  formatVersion: number;
  from: EngineInfo;
  to: EngineInfo;
  /** The digits after the decimal point that were compared. */
  precision: number;
  entries: Entry[];
  failures: Failure[];
  /** The real changes. */
  findings: Finding[];
  harmless: { counts: Partial<Record<HarmlessKind, number>>; findings?: Finding[] };
  deprecations: DeprecationCount[];
}

export interface EngineInfo {
  /** As it was given on the command line. */
  engine: string;
  name: string;
  version: string;
}

export interface Entry {
  file: string;
  status: 'same' | 'changed' | 'failed';
  real: number;
  harmless: number;
}

export interface Source {
  /** Relative to the current directory, with forward slashes. */
  file: string;
  line: number;
  text?: string;
}

export interface Cause {
  id: string;
  explanation: string;
  remedy: string;
}

export interface Failure {
  entry: string;
  side: 'from' | 'to';
  message: string;
  source?: Source;
  cause?: Cause;
}

/** The changes of one kind that come from one line of Sass. */
export interface Finding {
  kind: Kind;
  source?: Source;
  cause?: Cause;
  changes: Change[];
}

export interface Change {
  entry: string;
  before?: string;
  after?: string;
  /** Where the value was worked out, if a variable brought it from another line. */
  valueSource?: Source;
}

/** Each count is of places in the Sass, however often the compiler came by them. */
export interface DeprecationCount {
  id: string;
  project: number;
  dependencies: number;
  /** The command that rewrites the project's uses, less the names of the entries. */
  migrator?: string;
}
