// What scripts/build.mjs provides.

declare const SASSWIRE_VERSION: string;

declare module 'inline:*' {
  const source: string;
  export default source;
}
