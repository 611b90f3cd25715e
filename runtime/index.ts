export { AsyncQuery, fromAsync, OrderedAsyncQuery } from "./async/query.js";
export { Grouping, Lookup, OrderedQuery, Query } from "./query.js";
export { empty, from, generate, range, repeat } from "./sources.js";
export { linq } from "./tag/linq.js";
export type { AsyncSource, Comparer } from "./types.js";
export * from "./providers/index.js";
export { treeOf, type LambdaNode, type LambdaTree } from "./lambdas/index.js";
export { quote, type Quoted } from "./lambdas/quote.js";
export { PageError, toPage, type Page, type PageOptions } from "./pages/index.js";
