// Writes the CSS as a plain write would leave it, and where possible so that no reader sees half.

import {
  appendFileSync,
  closeSync,
  constants,
  ftruncateSync,
  lstatSync,
  openSync,
  statSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { descriptorOf, isSocket } from '../../callbacks/descriptors';
import { replaceFile } from '../../files/atomic-write';

export function writeOutput(path: string, data: Buffer): void {
  const descriptor = descriptorOf(path);
  // A socket cannot be opened by a path.
  if (descriptor !== undefined)
    return writeFileSync(isSocket(descriptor) ? descriptor : path, data);
  const old = statSync(path, { throwIfNoEntry: false });
  const isDanglingLink = !old && lstatSync(path, { throwIfNoEntry: false });
  if (isDanglingLink || (old && !old.isFile())) {
    return writeFileSync(path, data);
  }
  // A rename would get past the permissions of the file.
  if (old) closeSync(openSync(path, constants.O_WRONLY));
  // Other names of the file would keep the old contents.
  if ((!old || old.nlink === 1) && replaced(path, data)) return;
  if (old) overwrite(path, data, old.size);
  else writeFileSync(path, data);
}

/** Fails in a folder that we may not add to, on a mounted file, or on a file of another user. */
function replaced(path: string, data: Buffer): boolean {
  try {
    replaceFile(path, data);
    return true;
  } catch {
    return false;
  }
}

/** Writes what goes beyond the old end first, so that a full disk leaves the old contents whole. */
function overwrite(path: string, data: Buffer, oldSize: number): void {
  const descriptor = openSync(path, constants.O_WRONLY);
  try {
    try {
      appendFileSync(path, data.subarray(oldSize));
    } catch (error) {
      truncateSync(path, oldSize);
      throw error;
    }
    writeFileSync(descriptor, data.subarray(0, oldSize));
    ftruncateSync(descriptor, data.length);
  } finally {
    closeSync(descriptor);
  }
}
