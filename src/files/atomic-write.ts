import { renameSync, rmSync, writeFileSync } from 'node:fs';

export const TEMP_SUFFIX = '.tmp';

/** Writes a file so that a reader sees all of the old contents or all of the new. */
export function writeAtomically(path: string, data: string | Uint8Array, mode?: number): void {
  const temp = `${path}.${process.pid}-${Math.random().toString(36).slice(2)}${TEMP_SUFFIX}`;
  try {
    writeFileSync(temp, data, { flag: 'wx', mode });
    renameSync(temp, path);
  } catch (error) {
    rmSync(temp, { force: true });
    throw error;
  }
}
