/** `render()` as a promise. */
export function rendered({ render }, options) {
  return new Promise((resolve, reject) => {
    render(options, (error, result) => (error ? reject(error) : resolve(result)));
  });
}

/** The CSS of a render, compressed and with no warnings. */
export function cssOf({ renderSync, Logger }, options) {
  const { css } = renderSync({ outputStyle: 'compressed', logger: Logger?.silent, ...options });
  return String(css).trimEnd();
}

export function thrownBy(run) {
  try {
    run();
  } catch (error) {
    return error;
  }
  throw new Error('Nothing was thrown.');
}
