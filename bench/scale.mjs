// Whether time and memory grow in step with the work. Each figure is compared with a smaller run.

import * as sasswire from 'sasswire';
import { inNewProcess, race, ratio, report, short } from './harness.mjs';
import { large, tiny } from './inputs.mjs';

const burst = (size) => async (n) => {
  const calls = Array.from({ length: size }, (_, i) => sasswire.compileStringAsync(tiny(n + i)));
  return (await Promise.all(calls))[0].css;
};
let times = await race({ '1,000': burst(1000), '10,000': burst(10_000) }, { rounds: 5, warmup: 1 });
report('Tiny compilations submitted at once', times, {
  label: 'the time each for ten times as many',
  value: ratio(times, '10,000', '1,000') / 10,
  atMost: 1.3,
});

for (const method of ['compileString', 'compileStringAsync']) {
  const script = `(async () => {
    const sass = require('sasswire');
    for (let n = 1; n <= 100000; n++) {
      await sass.${method}((${tiny})(n));
      if (n === 20000 || n === 100000) { gc(); const {heapUsed, external} = process.memoryUsage(); console.log((heapUsed + external) / 2 ** 20); }
    }
  })()`;
  const [early, late] = inNewProcess(script, { flags: ['--expose-gc'] })
    .split('\n')
    .map(Number);
  report(
    `Live host memory over 100,000 calls of ${method}`,
    { 'after 20,000': `${short(early)} MB`, 'after 100,000': `${short(late)} MB` },
    { label: 'the memory', value: late / early, atMost: 1.2 },
  );
}

const result = (megabytes) => (n) =>
  sasswire.compileString(large(megabytes)(n)).css.slice(0, 20_000);
times = await race({ '3 MB': result(3), '30 MB': result(30) }, { rounds: 7, warmup: 1 });
const peak = (megabytes) =>
  Number(
    inNewProcess(
      `require('sasswire').compileString(process.argv[1]);
      console.log(/VmHWM:\\s*(\\d+)/.exec(fs.readFileSync('/proc/self/status'))[1] / 1024)`,
      { args: [large(megabytes)(0)] },
    ),
  );
const [base, small, big] = [0.01, 3, 30].map(peak);
report(
  'Large results',
  {
    ...times,
    'added peak memory, 3 MB': `${short(small - base)} MB`,
    'added peak memory, 30 MB': `${short(big - base)} MB`,
  },
  { label: 'the time per megabyte', value: ratio(times, '30 MB', '3 MB') / 10, atMost: 1.5 },
  { label: 'the memory per megabyte', value: (big - base) / (small - base) / 10, atMost: 1.5 },
);
