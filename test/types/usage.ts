// A program that uses the whole modern API. The test compiles it, and never runs it.

import { List, OrderedMap } from 'immutable';
import * as sass from 'sass';
import { deprecations, SassColor, SassNumber, SassString, Version } from 'sass';

/** Compiles only if `value` has the type `T`. */
declare function is<T>(value: T): void;

declare const value: sass.Value;
const one = new SassNumber(1);

export function values(): void {
  is<List<sass.Value>>(value.asList);
  is<boolean[]>([value.hasBrackets, value.isTruthy, value.equals(sass.sassNull)]);
  is<sass.Value | null>(value.realNull);
  is<sass.ListSeparator>(value.separator);
  is<number>(value.sassIndexToListIndex(one, 'n') + value.hashCode());
  is<sass.Value | undefined>(value.get(0));
  is<boolean>(value.assertBoolean('a').value === sass.sassTrue.value);
  is<sass.SassBoolean>(sass.sassFalse.assertBoolean('a'));
  is<sass.SassFunction>(value.assertFunction('a'));
  is<sass.SassMixin>(value.assertMixin('a'));
  is<sass.SassModule>(value.assertModule('a'));
  is<sass.SassMap | null>(value.tryMap());
  is<sass.Value>(new sass.SassFunction('f($a)', ([a]) => a));
  if (value instanceof sass.SassFunction) is<string>(value.toString());
  // @ts-expect-error Value is abstract.
  new sass.Value();
  // @ts-expect-error There are only two booleans.
  new sass.SassBoolean();
}

export function strings(): void {
  const string = value.assertString('a');
  is<SassString[]>([new SassString('a', { quotes: false }), new SassString({}), new SassString()]);
  is<number>(string.sassLength + string.sassIndexToStringIndex(one, 'i'));
  is<[string, boolean]>([string.text, string.hasQuotes]);
  // @ts-expect-error Values are immutable.
  string.text = '';
}

export function numbers(): void {
  const n = new SassNumber(1, { numeratorUnits: List(['px']), denominatorUnits: ['s'] });
  is<List<string>[]>([n.numeratorUnits, n.denominatorUnits]);
  is<number | null>(n.asInt);
  is<boolean[]>([n.isInt, n.hasUnits, n.hasUnit('px'), n.compatibleWithUnit('in')]);
  is<number>(n.assertNumber('a').assertNoUnits('a').assertUnit('px', 'a').assertInt('a'));
  is<SassNumber>(n.convert(['in'], List(), 'a').coerce(List(['in']), [], 'a'));
  is<SassNumber>(n.convertToMatch(one, 'a', 'b').coerceToMatch(new SassNumber(1, 'px'), 'a', 'b'));
  is<number>(n.convertValue([], [], 'a') + n.coerceValue([], []) + n.assertInRange(0, 1, 'a'));
  is<number>(n.convertValueToMatch(one, 'a', 'b') + n.coerceValueToMatch(one) + n.value);
}

export function collections(): void {
  const list = new sass.SassList(List([one]), { separator: '/', brackets: true });
  is<sass.SassList[]>([new sass.SassList(), new sass.SassList({ separator: null }), list]);
  const args = new sass.SassArgumentList([one], { a: one }, ' ');
  is<OrderedMap<string, sass.Value>>(new sass.SassArgumentList(List(), args.keywords).keywords);
  const map = new sass.SassMap(OrderedMap<sass.Value, sass.Value>([[one, list]]));
  is<OrderedMap<sass.Value, sass.Value>[]>([value.assertMap('a').contents, map.tryMap().contents]);
  is<sass.SassList | undefined>(map.get(0));
  is<sass.Value | undefined>(new sass.SassMap().get(one));
  // @ts-expect-error Not a separator.
  new sass.SassList([], { separator: ';' });
}

export function calculations(operator: sass.CalculationOperator): void {
  const { calc, min, max, clamp } = sass.SassCalculation;
  const text = new sass.CalculationInterpolation('a');
  const operation = new sass.CalculationOperation(operator, one, text);
  const calculation = clamp(min([calc(operation)]), max(List([operation.left, operation.right])));
  is<List<sass.CalculationValue>>(calculation.arguments);
  is<string[]>([value.assertCalculation('a').name, operation.operator, text.value]);
  is<boolean>(operation.equals(null) && text.hashCode() === operation.hashCode());
}

export function colors(
  space: sass.KnownColorSpace,
  name: sass.ChannelName,
  method: sass.GamutMapMethod,
  hue: sass.HueInterpolationMethod,
): void {
  const color = value.assertColor('a');
  is<SassColor[]>([
    new SassColor({ red: 1, green: 2, blue: null }),
    new SassColor({ red: 1, green: 0, blue: 0, alpha: null, space: 'display-p3-linear' }),
    new SassColor({ hue: 1, saturation: 2, lightness: 3, alpha: 0.5 }),
    new SassColor({ hue: 1, whiteness: 2, blackness: 3, space: 'hwb' }),
    new SassColor({ lightness: 1, a: 2, b: 3, space: 'oklab' }),
    new SassColor({ lightness: 1, chroma: 2, hue: 3, space: 'lch' }),
    new SassColor({ x: 1, y: 2, z: 3, space: 'xyz-d65' }),
    color.toSpace(space).toGamut({ method }).toGamut({ space: color.space, method }),
    color.interpolate(color).interpolate(color, { weight: 0.1, method: hue }),
    color.change({ alpha: 1 }).change({ hue: null, space: 'oklch' }).change({ x: 1 }),
    color.change({ red: 1, space: 'srgb' }).change({ whiteness: 1 }).change({ a: 1, space: 'lab' }),
  ]);
  is<List<number>>(color.channels);
  is<List<number | null>>(color.channelsOrNull);
  is<number>(color.channel(name) + color.channel('chroma', { space: 'oklch' }) + color.alpha);
  is<boolean[]>([color.isLegacy, color.isInGamut(), color.isInGamut(space)]);
  is<boolean[]>([color.isChannelMissing(name), color.isChannelPowerless('hue', { space: 'hsl' })]);
  is<number[]>([color.red, color.green, color.blue, color.hue, color.saturation]);
  is<number[]>([color.lightness, color.whiteness, color.blackness]);
  // @ts-expect-error Lab needs its space.
  new SassColor({ lightness: 1, a: 2, b: 3 });
  // @ts-expect-error The channel is not in that space.
  color.channel('red', { space: 'lab' });
}

export function deprecationTypes(id: keyof sass.Deprecations): sass.DeprecationSelector {
  const deprecation: sass.Deprecation = deprecations[id];
  is<sass.DeprecationStatus>(deprecation.status);
  is<Version | null>(deprecation.deprecatedIn ?? deprecation.obsoleteIn);
  is<string | undefined>(deprecation.description);
  is<sass.Deprecation<'import'>>(deprecations.import);
  is<'user'>(deprecations['user-authored'].status);
  const { major, minor, patch } = Version.parse('1.2.3');
  const difference: sass.DeprecationSelectorDifference = {
    include: new Version(major, minor, patch),
    exclude: [deprecation, 'import'],
  };
  // @ts-expect-error No such id.
  is<sass.DeprecationOrId>('nope');
  return [difference, deprecations.dartSass2, [id]];
}

const importer: sass.Importer<'sync'> = {
  nonCanonicalScheme: ['a'],
  canonicalize: (url, { fromImport, containingUrl }) => (fromImport ? containingUrl : new URL(url)),
  load: (url): sass.ImporterResult => ({
    contents: url.href,
    syntax: 'indented',
    sourceMapUrl: url,
  }),
};
const fileImporter: sass.FileImporter = {
  findFileUrl: async (_, context: sass.CanonicalizeContext) => context.containingUrl,
};
const logger: sass.Logger = {
  warn(message, options: sass.LoggerWarnOptions) {
    if (options.deprecation) is<sass.Deprecation>(options.deprecationType);
    is<string | undefined>(options.stack ?? options.span?.context ?? message);
  },
  debug(_, { span }) {
    is<sass.SourceLocation[]>([span.start, span.end]);
    is<number>(span.start.line + span.start.column + span.start.offset + span.text.length);
    is<URL | undefined>(span.url);
  },
};
const first: sass.CustomFunction<'sync'> = ([a]) => a;
const later: sass.CustomFunction<'async'> = async ([a]) => a;

const options: sass.Options<'sync'> = {
  alertAscii: true,
  alertColor: false,
  charset: false,
  fatalDeprecations: deprecationTypes('import'),
  functions: { 'first($a)': first },
  futureDeprecations: 'import',
  importers: [importer, { findFileUrl: () => null }, new sass.NodePackageImporter('.')],
  loadPaths: ['a'],
  logger,
  quietDeps: true,
  silenceDeprecations: [deprecations.import],
  sourceMap: true,
  sourceMapIncludeSources: true,
  style: 'compressed' satisfies sass.OutputStyle,
  verbose: true,
};
const stringOptions: sass.StringOptions<'async'> = {
  ...options,
  functions: { later, now: ([a]) => a },
  importer: fileImporter,
  importers: [importer, { canonicalize: async () => null, load: async () => null }],
  logger: sass.Logger.silent,
  syntax: 'css' satisfies sass.Syntax,
  url: new URL('a:b'),
};

export async function compiling(): Promise<void> {
  const compiler: sass.Compiler = sass.initCompiler();
  const asyncCompiler: sass.AsyncCompiler = await sass.initAsyncCompiler();
  const results: sass.CompileResult[] = [
    sass.compile('a', options),
    sass.compileString('', {
      importer,
      url: new URL('a:b'),
    } satisfies sass.StringOptionsWithImporter<'sync'>),
    compiler.compile('a'),
    compiler.compileString('', options satisfies sass.StringOptionsWithoutImporter<'sync'>),
    await sass.compileAsync('a', stringOptions),
    await sass.compileStringAsync('', stringOptions),
    await asyncCompiler.compileAsync('a', { functions: { later } }),
    await asyncCompiler.compileStringAsync(''),
  ];
  const { css, loadedUrls, sourceMap } = results[0];
  is<[string, URL[], string]>([css, loadedUrls, sass.info]);
  if (sourceMap) {
    sourceMap.file = sourceMap.sourceRoot;
    is<string[]>([sourceMap.version, sourceMap.mappings, ...sourceMap.sources, ...sourceMap.names]);
    is<string[] | undefined>(sourceMap.sourcesContent);
  }
  is<void>(compiler.dispose());
  is<Promise<void>>(asyncCompiler.dispose());
  is<sass.PromiseOr<number, 'async'>>(Promise.resolve(1));
  // @ts-expect-error A sync compilation cannot wait for a function.
  sass.compile('a', { functions: { later } });
  // @ts-expect-error Nor for an importer.
  sass.compile('a', { importers: [{ findFileUrl: async () => null }] });
  // @ts-expect-error An importer is of one kind or the other.
  sass.compile('a', { importers: [{ ...importer, findFileUrl: () => null }] });
}

export function failing(error: unknown): void {
  if (!(error instanceof sass.Exception)) return;
  is<Error>(error);
  is<sass.SourceSpan>(error.span);
  error.message = error.sassMessage + error.sassStack + error.toString();
}
