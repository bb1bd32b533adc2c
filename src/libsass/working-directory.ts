import { currentDirectory } from '../files/urls';

const startedIn = currentDirectory();

/**
 * LibSass takes the current directory from the process, and aborts if that has been deleted. Without
 * a `directory` this returns to the one that the engine started in.
 */
export function enterDirectory(directory?: string): void {
  try {
    process.chdir(directory || (startedIn ?? '/'));
  } catch {
    process.chdir('/');
  }
}
