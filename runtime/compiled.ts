// `linqua/compiled`: what the plugins' output imports. It is for generated code alone, and holds no parser.
export { Column } from "./column.js";
export { Buckets } from "./keys/buckets.js";
export { Sorter } from "./keys/sorter.js";
export { Tallies } from "./keys/tallies.js";
export * from "./loop-support.js";
export * from "./providers/compiled.js";
export { arrayQuery, groupAt } from "./query.js";
