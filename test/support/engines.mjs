import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const require = createRequire(import.meta.url);

function dartOf(host) {
  const manifest = createRequire(require.resolve(host)).resolve(
    `sass-embedded-${process.platform}-${process.arch}/package.json`,
  );
  const directory = join(dirname(manifest), 'dart-sass');
  return {
    command: [join(directory, 'src', 'dart'), join(directory, 'src', 'sass.snapshot')],
    script: join(directory, 'sass'),
  };
}

/** `engine` options. `script` is the same engine as one path, for `SASS_ENGINE`. */
export const dart1 = dartOf('sass-embedded');
export const dart2 = dartOf('sass-embedded-2');
