// The cost of a call through the modern API.

import * as sass from 'sass';
import * as embedded from 'sass-embedded';
import * as sasswire from 'sasswire';
import { bareClient } from './bare-client.mjs';
import { fasterThan, inNewProcess, race, report, timeOf } from './harness.mjs';
import { bootstrap, callbacks, loadPaths, quietly, tiny } from './inputs.mjs';

const floor = bareClient({ sync: true });
const asyncFloor = bareClient({ sync: false });
const [ours, theirs] = [sasswire.initCompiler(), embedded.initCompiler()];
const theirsAsync = await embedded.initAsyncCompiler();

const many = (run) => ({ run, calls: 300 });
const syncly = (host, input, options) => (n) => host.compileString(input(n), options).css;
const asyncly = (host, input, options) => async (n) =>
  (await host.compileStringAsync(input(n), options)).css;

let times = await race({
  sasswire: many(syncly(sasswire, tiny)),
  'sass-embedded': syncly(embedded, tiny),
  sass: many(syncly(sass, tiny)),
  floor: many((n) => floor.compile(tiny(n))),
});
report(
  'Tiny stylesheet, compileString',
  times,
  fasterThan('sass-embedded', times, 100),
  fasterThan('sass', times),
);

times = await race({
  sasswire: many(asyncly(sasswire, tiny)),
  'sass-embedded': asyncly(embedded, tiny),
  sass: many(asyncly(sass, tiny)),
  floor: many((n) => asyncFloor.compile(tiny(n))),
});
report(
  'Tiny stylesheet, compileStringAsync',
  times,
  fasterThan('sass-embedded', times, 50),
  fasterThan('sass', times),
);

times = await race(
  {
    sasswire: many(syncly(ours, tiny)),
    'sass-embedded': many(syncly(theirs, tiny)),
    floor: many((n) => floor.compile(tiny(n))),
  },
  { rounds: 31 },
);
report(
  'Tiny stylesheet, reused Compiler',
  times,
  fasterThan('sass-embedded', times, 2),
  timeOf('floor', times, 1.5),
);

const cold = (name) => (n) =>
  inNewProcess(`console.log(require('${name}').compileString(process.argv[1]).css)`, {
    args: [tiny(n)],
  });
times = await race({
  sasswire: cold('sasswire'),
  'sass-embedded': cold('sass-embedded'),
  sass: cold('sass'),
});
report(
  'New process: require and first compile',
  times,
  fasterThan('sass-embedded', times, 2),
  fasterThan('sass', times),
);

times = await race(
  {
    sasswire: syncly(sasswire, bootstrap, quietly(sasswire)),
    'sass-embedded': syncly(embedded, bootstrap, quietly(embedded)),
    sass: syncly(sass, bootstrap, quietly(sass)),
  },
  { rounds: 21 },
);
report('Bootstrap 5.3, warm', times, fasterThan('sass-embedded', times), fasterThan('sass', times));

// A few per cent show only over many rounds, and without the others' garbage collectors beside them.
times = await race(
  {
    sasswire: syncly(sasswire, bootstrap, quietly(sasswire)),
    floor: (n) => floor.compile(bootstrap(n), { loadPaths }),
  },
  { rounds: 61 },
);
report('Bootstrap 5.3, the cost of the host', times, timeOf('floor', times, 1.05));

const doubling = ({ SassNumber }) => ({
  functions: { 'double($n)': ([n]) => new SassNumber(n.assertNumber().value * 2) },
});
const globalFunctions = ['double($n)'];
times = await race(
  {
    sasswire: syncly(ours, callbacks, doubling(sasswire)),
    'sass-embedded': syncly(theirs, callbacks, doubling(embedded)),
    sass: syncly(sass, callbacks, doubling(sass)),
    floor: (n) => floor.compile(callbacks(n), { globalFunctions }),
  },
  { rounds: 21 },
);
report(
  '2,000 function calls, sync',
  times,
  fasterThan('sass-embedded', times, 1.4),
  timeOf('floor', times, 1.15),
);

times = await race(
  {
    sasswire: asyncly(sasswire, callbacks, doubling(sasswire)),
    'sass-embedded': asyncly(theirsAsync, callbacks, doubling(embedded)),
    floor: (n) => asyncFloor.compile(callbacks(n), { globalFunctions }),
  },
  { rounds: 21 },
);
report(
  '2,000 function calls, async',
  times,
  fasterThan('sass-embedded', times),
  timeOf('floor', times, 1.15),
);

await Promise.all([floor, asyncFloor, ours, theirs, theirsAsync].map((host) => host.dispose()));
