import { resolve } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { disk } from '../../files/lookup';
import { decodeStylesheet } from '../../files/text';
import { describeNodeSass } from '../../node-sass/engine';
import { Builder } from './builder';
import type { Flags } from './flags';
import { parseFlags, USAGE } from './flags';
import { entriesIn, isMapDirectory, targetFor } from './targets';
import { watch } from './watch';

/** node-sass 9's command line. Exits with 0, or with 1 after any error. */
export async function nodeSassCommand(args: string[]): Promise<number> {
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    // The reader has seen enough, as `head` does.
    if (error.code !== 'EPIPE') console.error(`Cannot write to stdout: ${error.message}`);
    process.exit(error.code === 'EPIPE' ? 0 : 1);
  });
  const flags = parseFlags(args);
  if (flags.help || flags.version) {
    console.log(flags.help ? USAGE : describeNodeSass());
    return 0;
  }
  for (const flag of flags.unknown) console.error(`Ignoring the unknown option ${flag}.`);

  const succeeded = await compileInput(flags).catch((error: Error) => {
    console.error(error.message);
    return false;
  });
  // The user's importer may have left a timer or a connection open.
  for (const stream of [process.stdout, process.stderr]) {
    await new Promise((flushed) => stream.write('', (error) => error || flushed(undefined)));
  }
  process.exit(succeeded ? 0 : 1);
}

async function compileInput(flags: Flags): Promise<boolean> {
  const [given] = flags.paths as (string | undefined)[];
  if (given === undefined) {
    if (process.stdin.isTTY || flags.watch)
      throw new Error(`Provide a Sass file to render\n\n${USAGE}`);
    const builder = await Builder.create(flags);
    const data = decodeStylesheet(await buffer(process.stdin), 'stdin');
    return builder.build(targetFor(undefined, flags), { data });
  }

  const input = resolve(given);
  const kind = disk.kindOf(input);
  if (kind === 'missing') throw new Error(`No input file was found: ${given} does not exist.`);
  if (kind === 'directory') checkDirectoryFlags(flags);
  const builder = await Builder.create(flags);
  if (flags.watch) return watch(builder, flags, input);
  if (kind === 'file') return builder.build(targetFor(input, flags));

  const entries = entriesIn(input, flags);
  if (entries.length === 0) throw new Error('No input file was found.');
  const outcomes = await Promise.all(
    entries.map((entry) => builder.build(targetFor(entry, flags, input))),
  );
  if (outcomes.includes(false)) return false;
  builder.report(`Wrote ${entries.length} CSS files to ${resolve(flags.output!)}`);
  return true;
}

function checkDirectoryFlags({ output, sourceMap }: Flags): void {
  if (!output || disk.kindOf(output) === 'file') {
    throw new Error('An output directory must be specified when compiling a directory');
  }
  if (sourceMap && sourceMap !== 'true' && !isMapDirectory(sourceMap)) {
    throw new Error(
      'The --source-map option must be either a boolean or directory when compiling a directory',
    );
  }
}
