// Counts the target's deprecation warnings, apart for the code that the project can change.

import { isAbsolute, relative, sep } from 'node:path';
import type { DeprecationWarning } from './engines';
import { groupBy } from './group-by';
import type { DeprecationCount } from './report';

/** The subcommands of `sass-migrator`, by the deprecation that each ends. */
const MIGRATORS = new Map([
  ['import', 'module'],
  ['global-builtin', 'module'],
  ['slash-div', 'division'],
  ['color-functions', 'color'],
  ['if-function', 'if-function'],
  ['strict-unary', 'strict-unary'],
]);

const PACKAGE_FOLDERS = ['node_modules', 'bower_components', '.yarn'];

export class DeprecationTally {
  /** By their place, which many entries and loops may come by. */
  private readonly warnings = new Map<string, DeprecationWarning>();

  /** A file is the project's if it is in one of the `roots`, and in no package below that. */
  constructor(private readonly roots: string[]) {}

  add(warnings: DeprecationWarning[]): void {
    for (const warning of warnings) {
      this.warnings.set(`${warning.id} ${warning.offset} ${warning.file}`, warning);
    }
  }

  counts(): DeprecationCount[] {
    const counts = [...groupBy(this.warnings.values(), ({ id }) => id)].map(([id, warnings]) => {
      const project = warnings.filter(({ file }) => this.isOwn(file)).length;
      const command = MIGRATORS.get(id);
      const migrator = command && `npx sass-migrator ${command} --migrate-deps`;
      return { id, project, dependencies: warnings.length - project, migrator };
    });
    return counts.sort(
      (a, b) => b.project - a.project || b.dependencies - a.dependencies || (a.id < b.id ? -1 : 1),
    );
  }

  private isOwn(file: string | undefined): boolean {
    if (file === undefined) return true;
    return (
      isAbsolute(file) &&
      this.roots.some((root) => {
        const path = relative(root, file);
        const leavesProject = (name: string): boolean =>
          name === '..' || PACKAGE_FOLDERS.includes(name);
        return !isAbsolute(path) && !path.split(sep).some(leavesProject);
      })
    );
  }
}
