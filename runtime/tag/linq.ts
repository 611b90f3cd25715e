import type { AsyncQuery } from "../async/query.js";
import type { Query } from "../query.js";

/** The `linq` tag and its variants. */
export interface Linq {
  /**
   * A query over iterables, such as arrays, sets, maps and generators.
   * @example
   * linq`from n in ${[1, 2, 3]} where n > 1 select n * 10` // [20, 30]
   */
  <T = any>(strings: TemplateStringsArray, ...holes: unknown[]): Query<T>;
  /**
   * A query over async or plain iterables, in whose expressions `await` is allowed.
   * @example
   * await linq.async`from n in ${[1, 2]} select await Promise.resolve(n * 10)`.toArray() // [10, 20]
   */
  readonly async: <T = any>(strings: TemplateStringsArray, ...holes: unknown[]) => AsyncQuery<T>;
}

function uncompiled(): never {
  throw new Error("Queries cannot be compiled at run time yet. Use 'from' and method syntax.");
}

/** Writes a query in C#'s query syntax, with TypeScript expressions. Outside values come in through `${holes}`. */
export const linq: Linq = /* @__PURE__ */ Object.assign(() => uncompiled(), { async: uncompiled });
