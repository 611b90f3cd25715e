// All that needs no parser. Turbopack keeps every import of a file whose own definitions are used, so these must not be
// defined in the package's main file, which imports the parser. Being reached from here puts them in another.
export * from "../../runtime/compiled.js";
export * from "../../runtime/lambdas/quote.js";
export * from "../../runtime/pages/index.js";
export * from "../../runtime/sources.js";
