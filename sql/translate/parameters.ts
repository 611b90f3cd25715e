export { scalarKindOf } from "../values/parameters.js";
