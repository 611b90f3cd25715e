import type { WithTypes } from "../typed/typed-file.js";

const NEEDS_TYPES = Symbol();

/**
 * Runs jobs that may ask for a file's types, and borrows those once for all. A job that asks is left waiting and started
 * again with them, so it must have no effect of its own.
 */
export async function sharingTypes<Result>(
  withTypes: WithTypes,
  jobs: readonly ((withTypes: WithTypes) => Promise<Result>)[],
): Promise<Result[]> {
  const attempts = jobs.map(
    (job) =>
      new Promise<Result | typeof NEEDS_TYPES>((resolve, reject) => {
        job(() => new Promise(() => resolve(NEEDS_TYPES))).then(resolve, reject);
      }),
  );
  const results = await Promise.all(attempts);
  if (!results.includes(NEEDS_TYPES)) return results as Result[];
  return withTypes((typed) =>
    Promise.all(results.map((result, index) => (result === NEEDS_TYPES ? jobs[index]!((use) => use(typed)) : result))),
  );
}
