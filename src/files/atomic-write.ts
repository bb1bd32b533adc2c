import {
  chmodSync,
  chownSync,
  existsSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';

export const TEMP_SUFFIX = '.tmp';

/** Writes a file so that a reader sees all of the old contents or all of the new. */
export function writeAtomically(
  path: string,
  data: string | Uint8Array,
  access?: { mode: number; uid: number; gid: number },
): void {
  const temp = `${path}.${process.pid}-${Math.random().toString(36).slice(2)}${TEMP_SUFFIX}`;
  try {
    writeFileSync(temp, data, { flag: 'wx', mode: access?.mode });
    if (access) {
      const { uid, gid } = statSync(temp);
      if (uid !== access.uid || gid !== access.gid) chownSync(temp, access.uid, access.gid);
      // The umask has had its say in the mode of the new file.
      chmodSync(temp, access.mode);
    }
    renameSync(temp, path);
  } catch (error) {
    if (existsSync(temp)) rmSync(temp);
    throw error;
  }
}

/** Like {@link writeAtomically}, for a user's file: symbolic links, its mode and its owner stay. */
export function replaceFile(path: string, data: string | Uint8Array): void {
  const old = statSync(path, { throwIfNoEntry: false });
  writeAtomically(old ? realpathSync.native(path) : path, data, old);
}
