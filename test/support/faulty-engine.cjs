// Real Dart Sass behind a proxy that injects one fault: node faulty-engine.cjs <folder> <dart...>
// Each start is counted in <folder>/starts, and takes its fault from the list in <folder>/faults.

const { spawn } = require('node:child_process');
const fs = require('node:fs');
const { join } = require('node:path');

const [folder, dart, ...args] = process.argv.slice(2);
fs.appendFileSync(join(folder, 'starts'), '.');
const faults = JSON.parse(fs.readFileSync(join(folder, 'faults'), 'utf8'));
const fault = faults[Math.min(fs.statSync(join(folder, 'starts')).size, faults.length) - 1];

const write = (bytes) => process.stdout.write(Buffer.from(bytes));
const packet = (id, ...message) => [message.length + 1, id, ...message];
const field = (number, bytes) => [(number << 3) | 2, bytes.length, ...bytes];
const version = (text) => packet(0, ...field(8, field(1, Buffer.from(text))));
const exitWhenFlushed = (code) => process.stdout.write('', () => process.exit(code));

function passThrough() {
  spawn(dart, args, { stdio: 'inherit' }).on('exit', (code) => process.exit(code ?? 1));
}

/** Answers the version request, and misbehaves in place of the first compilation. */
const afterGreeting = (misbehave) => () => {
  write(version('3.4.0'));
  let received = 0;
  process.stdin.on(
    'data',
    ({ length }) => received <= 4 && (received += length) > 4 && misbehave(),
  );
};

({
  none: passThrough,
  'flood stderr'() {
    process.stderr.write(Buffer.alloc(8 * 2 ** 20, 'noise\n'), passThrough);
  },
  'die at once'() {
    process.stderr.write('cannot start\n', () => process.exit(3));
  },
  'old protocol'() {
    write(version('2.7.1'));
    process.stdin.resume();
  },
  silence: () => process.stdin.resume(),
  die: afterGreeting(() => {
    process.stderr.write(`${'early\n'.repeat(5000)}last words\n`, () => process.exit(3));
  }),
  'protocol error': afterGreeting(() => {
    write(packet(1, ...field(1, field(3, Buffer.from('bad params')))));
    exitWhenFlushed(76);
  }),
  garbage: afterGreeting(() => write([3, 1, 0xff, 0xff])),
  'text on stdout': afterGreeting(() => write('warning: this is no packet\n')),
  'unknown id': afterGreeting(() => write(packet(99, ...field(3, [])))),
  'huge packet': afterGreeting(() => write([0xff, 0xff, 0xff, 0xff, 0x0f])),
  'cut short': afterGreeting(() => {
    write([100, 1, 2]);
    exitWhenFlushed(0);
  }),
  'close stdin'() {
    write(version('3.4.0'));
    fs.closeSync(0);
    setTimeout(() => {}, 60_000);
  },
  'close stdout': afterGreeting(() => fs.closeSync(1)),
})[fault]();
