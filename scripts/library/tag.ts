// An entry that is thrown away. It gathers what needs the parser into a file of its own.
import "./compiled.js";

export * from "../../runtime/lambdas/index.js";
export * from "../../runtime/tag/linq.js";
