// What little the comparison knows of properties. Each list errs towards a real change: a property
// that is missing from it costs a needless finding, never a missed one.

import { lowerCase, unmask, withoutVendorPrefix } from './text';

/** Shorthands, aliases and logical properties that reach beyond their own first word. */
const FAMILIES: [RegExp, string][] = [
  [/^border-.*radius/, 'radius'],
  [/^(top|right|bottom|left)$/, 'inset'],
  [/^((min|max)-)?((logical-)?(width|height)|((inline|block)-)?size)$/, 'size'],
  [/^line-height$/, 'font'],
  [/^(column-break-|page-break-)/, 'break'],
  [/^(gap|row-|column|rule)/, 'grid'],
  [/^(place|justify)-/, 'align'],
  [/^white-space/, 'text'],
  [/^word-wrap$/, 'overflow'],
  [/^(vertical-align$|alignment-|baseline-)/, 'baseline'],
  [/^(line-clamp|max-lines|block-ellipsis|continue)$/, 'line'],
  [/^(print-)?color-adjust$/, 'print'],
  [/^glyph-orientation/, 'text'],
  [/^(app-region|window-drag)$/, 'window'],
];

/** Common properties, no two of which set the same thing. */
const SEPARATE = new Set(
  `top right bottom left width height min-width min-height max-width max-height
  margin-top margin-right margin-bottom margin-left
  padding-top padding-right padding-bottom padding-left
  border-color border-style border-width border-collapse border-spacing
  border-top-left-radius border-top-right-radius border-bottom-left-radius border-bottom-right-radius
  background-color background-image background-position background-repeat background-size
  background-clip font-family font-size font-style font-weight line-height
  text-align text-decoration text-indent text-overflow text-shadow text-transform white-space
  align-content align-items align-self justify-content justify-items justify-self
  flex-basis flex-direction flex-grow flex-shrink flex-wrap box-shadow box-sizing
  overflow-x overflow-y overflow-wrap transform transform-origin`.split(/\s+/),
);

/** The name without hacks and prefixes, as the most forgiving browser reads it. */
export function plainName(property: string): string {
  if (property.startsWith('--')) return unmask(property);
  return withoutVendorPrefix(lowerCase(unmask(property)).replace(/^[^a-z-]+|[^a-z]+$/g, ''));
}

/** Properties of different families never set the same thing, `all` aside. */
export function familyOf(property: string): string {
  const name = plainName(property);
  if (name.startsWith('--')) return name;
  return FAMILIES.find(([pattern]) => pattern.test(name))?.[1] ?? name.split('-')[0];
}

/** Whether two properties of one family may set the same thing. */
export function mayOverlap(a: string, b: string): boolean {
  return a === b || !SEPARATE.has(a) || !SEPARATE.has(b);
}

/** Elsewhere `red` may be the name of a font, an animation or a grid area. */
export function takesColors(name: string): boolean {
  return (
    /(^|-)(color|shadow)$|^border(-(top|right|bottom|left|block|inline)(-start|-end)?)?$/.test(
      name,
    ) ||
    /^(background|outline|fill|stroke|column-rule|text-(decoration|emphasis|stroke))$/.test(name)
  );
}

export function takesNegatives(name: string): boolean {
  return /^(margin|inset|background-position)|^(top|right|bottom|left|text-indent|(letter|word)-spacing|outline-offset|vertical-align)$/.test(
    name,
  );
}

export function takesFractions(name: string): boolean {
  return /^(line-height|opacity|flex-grow|flex-shrink)$/.test(name);
}

export function takesAnyInteger(name: string): boolean {
  return name === 'z-index' || name === 'order';
}
