/** An error about a value, which begins with the `name` of the Sass argument that held it. */
export function valueError(message: string, name?: string): Error {
  return new Error(name ? `$${name}: ${message}` : message);
}
