import { fromAsync, type AsyncQuery } from "../runtime/index.js";

/** A query over rows that are made a batch at a time, which spares each row the cost of a generator's step. */
export function queryOfBatches<T>(open: () => AsyncGenerator<readonly T[], void>): AsyncQuery<T> {
  return fromAsync({ [Symbol.asyncIterator]: () => rowsOf(open()) }) as AsyncQuery<T>;
}

function rowsOf<T>(batches: AsyncGenerator<readonly T[], void>): AsyncIterator<T, undefined> {
  let batch: readonly T[] = [];
  let index = 0;
  let isDone = false;
  let loading: Promise<void> | undefined;

  async function load(): Promise<void> {
    try {
      const result = await batches.next();
      if (result.done) isDone = true;
      else [batch, index] = [result.value, 0];
    } finally {
      loading = undefined;
    }
  }

  function next(): Promise<IteratorResult<T, undefined>> {
    if (isDone) return Promise.resolve({ done: true, value: undefined });
    if (index < batch.length) return Promise.resolve({ done: false, value: batch[index++]! });
    return (loading ??= load()).then(next);
  }

  return {
    next,
    async return() {
      isDone = true;
      await batches.return();
      return { done: true, value: undefined };
    },
  };
}
