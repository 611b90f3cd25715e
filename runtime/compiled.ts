// `linqua/compiled`: what the plugins' output imports. It is for generated code alone, and holds no parser.
// Published code imports it too, so nothing is ever taken out: `Tallies` and `groupAt` are what 0.1.0 wrote.
export { rowCount } from "./arguments.js";
export { Column } from "./column.js";
export { Fold, FoldedGroups, Totals } from "./folded-groups.js";
export { Buckets } from "./keys/buckets.js";
export { KeyTable } from "./keys/key-table.js";
export { pair } from "./keys/shape.js";
export { Sorter } from "./keys/sorter.js";
export { Tallies } from "./keys/tallies.js";
export * from "./loop-support.js";
export * from "./providers/compiled.js";
export { arrayQuery, groupAt, groupsOf } from "./query.js";
