export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(values.length - 1) >> 1]! + sorted[values.length >> 1]!) / 2;
}

/** Calls `run` until the time is up, and gives the mean time of a call. The collection of its garbage is part of it. */
export function meanTime(run: () => unknown, milliseconds: number): number {
  const start = performance.now();
  let calls = 0;
  do {
    run();
    calls++;
  } while (performance.now() - start < milliseconds);
  return (performance.now() - start) / calls;
}
