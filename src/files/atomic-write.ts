import {
  chmodSync,
  lstatSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, resolve } from 'node:path';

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

/** Like {@link writeAtomically}, for a user's file: a link stays a link, and the mode stays too. */
export function replaceFile(path: string, data: string | Uint8Array): void {
  const old = statSync(path, { throwIfNoEntry: false });
  // A pipe cannot be replaced, nor can a file that stands for an open descriptor.
  const isDescriptor = /^\/(dev\/(std|fd\/)|proc\/)/.test(path);
  if (isDescriptor || (old && !old.isFile())) return writeFileSync(path, data);
  let target = path;
  while (lstatSync(target, { throwIfNoEntry: false })?.isSymbolicLink()) {
    target = resolve(realpathSync(dirname(target)), readlinkSync(target));
  }
  writeAtomically(target, data, old?.mode);
  // The umask has had its say in the mode of the new file.
  if (old) chmodSync(target, old.mode);
}
