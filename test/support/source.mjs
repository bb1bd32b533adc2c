import { require } from 'tsx/cjs/api';

/** Loads a module of src/ that the package does not export, such as `protocol/framing`. */
export function source(name) {
  return require(`../../src/${name}.ts`, import.meta.url);
}
