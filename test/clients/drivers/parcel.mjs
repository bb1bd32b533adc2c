import { join } from 'node:path';
import { outputIn, run } from './command.mjs';
import { byMessage, report, styles } from './report.mjs';

async function build(entry) {
  const flags = ['--no-optimize', '--no-cache', '--no-autoinstall', '--dist-dir', 'out'];
  run('parcel', ['build', entry, ...flags], styles);
  return outputIn(join(styles, 'out'));
}

await report(build, byMessage);
