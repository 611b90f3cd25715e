// The entry of `linqua/compiled`. esbuild puts the modules that every entry reaches into one file, so these imports
// gather there all that needs no parser. Turbopack keeps every import of a file whose own definitions are used, so
// none of it may be defined in the main file, which imports the parser.
import "../../runtime/lambdas/quote.js";
import "../../runtime/pages/index.js";
import "../../runtime/sources.js";

export * from "../../runtime/compiled.js";
