import type { Action } from "./action.js";
import { addImport } from "./add-import.js";
import { applyFix } from "./apply-fix.js";
import { convertToQuery } from "./convert-to-query.js";
import { desugar } from "./desugar.js";
import { fixAll } from "./fix-all.js";
import { fixSpelling } from "./fix-spelling.js";
import { formatAllQueries, formatQuery } from "./format.js";
import { importTag } from "./import-tag.js";
import { introduceLet } from "./introduce-let.js";
import { namesToHoles } from "./names-to-holes.js";
import { updateType, writeType } from "./write-type.js";

/** In the order in which they are listed. */
export const ACTIONS: readonly Action[] = [
  applyFix,
  importTag,
  fixSpelling,
  addImport,
  updateType,
  desugar,
  writeType,
  convertToQuery,
  introduceLet,
  namesToHoles,
  formatQuery,
  formatAllQueries,
  fixAll,
];
