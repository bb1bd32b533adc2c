// render() against the two packages that had it.

import * as sass from 'sass';
import * as embedded from 'sass-embedded';
import * as sasswire from 'sasswire';
import { fasterThan, race, report } from './harness.mjs';
import { bootstrap, loadPaths, tiny } from './inputs.mjs';

const render = (host, input, options) => (n) =>
  String(host.renderSync({ data: input(n), logger: host.Logger.silent, ...options }).css);

const silenceDeprecations = ['legacy-js-api'];
let times = await race({
  sasswire: { run: render(sasswire, tiny), calls: 300 },
  'sass-embedded': render(embedded, tiny, { silenceDeprecations }),
  sass: { run: render(sass, tiny), calls: 300 },
});
report(
  'Tiny stylesheet, renderSync',
  times,
  fasterThan('sass-embedded', times, 100),
  fasterThan('sass', times),
);

const options = { includePaths: loadPaths, importer: () => null, silenceDeprecations };
times = await race({
  sasswire: render(sasswire, bootstrap, options),
  'sass-embedded': render(embedded, bootstrap, options),
  sass: render(sass, bootstrap, options),
});
report(
  'Bootstrap 5.3, renderSync with an importer',
  times,
  fasterThan('sass-embedded', times, 1.5),
  fasterThan('sass', times, 3),
);
