export { readCsv } from "./csv/read.js";
export { writeCsv, type WriteCsvOptions } from "./csv/write.js";
export { FileError } from "./errors.js";
export { readJsonLines } from "./json-lines.js";
export type { Columns, ColumnType, CsvOptions, RowOf, TextOptions } from "./options.js";
export type { FileSource } from "./source.js";
