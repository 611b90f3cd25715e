import { fromAsync } from "../async/query.js";
import { providerOf } from "../providers/capture.js";
import type { SqlQuery } from "../providers/types.js";
import { checkSource } from "../reading.js";
import { from } from "../sources.js";
import type { NoInfer } from "../types.js";
import { pageInDatabase } from "./in-database.js";
import { pageInMemory } from "./in-memory.js";
import { readRequest } from "./request.js";
import type { Page, PageOptions, PageParameters } from "./types.js";

export { PageError } from "./request.js";
export type { Page, PageOptions } from "./types.js";

/**
 * Serves one page of a grid from a request's parameters: `page`, `size`, `sort`, and filters such as `price.gte`. It
 * rejects with a `PageError` at any that `options` do not allow. A database does the work of its own queries.
 * @example
 * (await toPage(from([{ n: 1 }, { n: 2 }, { n: 3 }]), "sort=-n&size=2", { sort: ["n"] })).rows // [{ n: 3 }, { n: 2 }]
 */
export async function toPage<T>(
  query: Iterable<T> | AsyncIterable<T>,
  parameters: PageParameters,
  options: PageOptions<NoInfer<T>> = {},
): Promise<Page<T>> {
  const request = readRequest(parameters, options as PageOptions);
  const { rows, total } = await (providerOf(query)
    ? pageInDatabase(query as SqlQuery<T>, request)
    : pageInMemory<T>(
        Symbol.asyncIterator in Object(query) ? fromAsync(query) : from(checkSource(query as Iterable<T>, "toPage")),
        request,
        options.filter,
      ));
  const { page, size } = request;
  return { rows, total, page, size, pages: Math.ceil(total / size) };
}
