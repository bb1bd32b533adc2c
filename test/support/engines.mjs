import { statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { sandbox } from './sandbox.mjs';

const require = createRequire(import.meta.url);

function dartOf(host) {
  const manifest = createRequire(require.resolve(host)).resolve(
    `sass-embedded-${process.platform}-${process.arch}/package.json`,
  );
  const directory = join(dirname(manifest), 'dart-sass');
  const [dart, script] = process.platform === 'win32' ? ['dart.exe', 'sass.bat'] : ['dart', 'sass'];
  return {
    command: [join(directory, 'src', dart), join(directory, 'src', 'sass.snapshot')],
    script: join(directory, script),
  };
}

/** `engine` options. `script` is the same engine as one path, for `SASS_ENGINE`. */
export const dart1 = dartOf('sass-embedded');
export const dart2 = dartOf('sass-embedded-2');

/** An `engine` option whose processes have these faults in turn; the last goes on for ever. */
export function faultyEngine(t, ...faults) {
  const dir = sandbox(t, { starts: '', faults: JSON.stringify(faults) });
  const proxy = join(import.meta.dirname, 'faulty-engine.cjs');
  return {
    command: [process.execPath, proxy, dir.root, ...dart1.command],
    starts: () => statSync(dir.path('starts')).size,
    mend: () => dir.write({ faults: '["none"]' }),
  };
}
