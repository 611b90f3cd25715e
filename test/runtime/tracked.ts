/** An iterable that logs what is done to it, as `name.open`, `name.0`, `name.1`, …, `name.end` and `name.close`. */
export function tracked<T>(name: string, rows: readonly T[], log: string[]): Iterable<T> {
  return {
    [Symbol.iterator]() {
      log.push(`${name}.open`);
      let index = 0;
      return {
        next() {
          log.push(`${name}.${index < rows.length ? index : "end"}`);
          return index < rows.length ? { done: false, value: rows[index++] } : { done: true, value: undefined };
        },
        return() {
          log.push(`${name}.close`);
          return { done: true, value: undefined };
        },
      };
    },
  };
}

export function trackedAsync<T>(name: string, rows: readonly T[], log: string[]): AsyncIterable<T> {
  return {
    [Symbol.asyncIterator]() {
      const iterator = tracked(name, rows, log)[Symbol.iterator]();
      return { next: async () => iterator.next(), return: async () => iterator.return() };
    },
  };
}

/** The sources that were opened more often than they ended or were closed, or the reverse. */
export function unbalanced(log: readonly string[]): string[] {
  const open = new Map<string, number>();
  for (const [name, event] of log.map((entry) => entry.split("."))) {
    const change = event === "open" ? 1 : event === "end" || event === "close" ? -1 : 0;
    open.set(name, (open.get(name) ?? 0) + change);
  }
  return [...open].filter(([, count]) => count !== 0).map(([name]) => name);
}
