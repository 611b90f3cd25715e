const LIFETIME_MS = 2000;

/**
 * Gives one value for a short while, and then a new one. For a view of the disk, under a tool that does not say when a
 * build starts: following every file's imports afresh would read the project once for each file.
 */
export function recent<T>(make: () => T): () => T {
  let value: T;
  let expiry = 0;
  return () => {
    if (performance.now() >= expiry) [value, expiry] = [make(), performance.now() + LIFETIME_MS];
    return value;
  };
}
