// Which tests `npm run test:platforms` runs where. A platform is known by its traits: its system
// (`linux`, `darwin`, `win32`) and, unless it is the Node that runs the script, its name.

const ALL = ['linux', 'darwin', 'win32'];
const POSIX = ['linux', 'darwin'];

/** Test files, under test/ and without `.test.mjs`, by the traits that have them run. Slowest first. */
const FILES = {
  'platforms/windows': ['win32'],
  'platforms/surroundings': ['node-newest'],
  'platforms/everywhere': ALL,
  'platforms/node-sass': ALL,
  'sharing/together-equals-alone': ['win32', 'darwin', 'node-oldest', 'bun'],
  'api/compile': ALL,
  'cache/cache': ALL,
  'callbacks/functions': ALL,
  'callbacks/importers': ALL,
  'callbacks/logger': POSIX,
  'compilation/cancellation': ['linux'],
  'deprecations/scope': ALL,
  'legacy/cache': ALL,
  'legacy/functions': ALL,
  'legacy/importers': ALL,
  'legacy/render': ALL,
  'node-sass/render': ['linux'],
  'node-sass/types': ALL,
  'cli/node-sass': ['node-oldest', 'bun'],
  'pool/bundle': POSIX,
  'pool/pool': ['linux'],
  'value/calculation': ALL,
  'value/number': ALL,
  'value/round-trip': ALL,
  'value/value': ALL,
  'watch/watch': POSIX,
};

/** Tests of those files that are left out where a platform has one of the traits, by title. */
const EXCEPTIONS = [
  {
    why: 'Every sync call uses that transport there, so this would repeat a test.',
    on: ['win32', 'bun', 'deno'],
    titles: ['Compiler on the worker transport'],
  },
  {
    why: 'Each starts a new process, which is slow under Wine. The top-level calls cover the same.',
    on: ['wine'],
    titles: ['Compiler', 'AsyncCompiler'],
  },
  {
    why: 'Sync calls need a thread there.',
    on: ['win32', 'bun', 'deno'],
    titles: ['a plain compile loads no heavy library and starts no thread'],
  },
  {
    why: 'Windows cannot delete the current directory, and the others never find out that it is gone.',
    on: ['win32', 'bun', 'deno'],
    titles: ['a directory deleted before Node has asked for it is survived'],
  },
  {
    why: 'It deletes the current directory, which Windows forbids and after which Deno starts nothing.',
    on: ['win32', 'deno'],
    titles: ['each call sees the directory, environment and files of now'],
  },
  {
    why: 'One of its malformed URLs, file://host/x, names a shared folder on Windows.',
    on: ['win32'],
    titles: ['bad options are refused by name'],
  },
  {
    why: 'It expects forward slashes in a stack trace.',
    on: ['win32'],
    titles: ['an Exception names its place relative to the caller'],
  },
  {
    why: 'Its clean-up meets the locked folder that docs/platforms.md describes.',
    on: ['win32'],
    titles: ['an entry that cannot be read is named'],
  },
  {
    why: 'It needs symbolic links.',
    on: ['win32'],
    titles: ['a changed link or package.json is seen'],
  },
  {
    why: "Deno's stand-in for `node -e` has no import().",
    on: ['deno'],
    titles: ['the example of the README prints its CSS'],
  },
  {
    why: "With FORCE_COLOR, Bun's console.error() paints everything red.",
    on: ['bun'],
    titles: ['without a logger, messages go to stderr, in colour only when asked'],
  },
];

export function filesFor(traits) {
  return Object.keys(FILES)
    .filter((name) => FILES[name].some((trait) => traits.includes(trait)))
    .map((name) => `test/${name}.test.mjs`);
}

export function isException(title, traits) {
  return EXCEPTIONS.some(
    ({ on, titles }) => titles.includes(title) && on.some((trait) => traits.includes(trait)),
  );
}
