// What compiled queries call. It is for generated code alone, and holds no parser.
export { Query } from "./query.js";
