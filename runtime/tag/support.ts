import { rowCount } from "../arguments.js";
import { Column } from "../column.js";
import { Fold, FoldedGroups, Totals } from "../folded-groups.js";
import { Buckets } from "../keys/buckets.js";
import { KeyTable } from "../keys/key-table.js";
import { pair } from "../keys/shape.js";
import { Sorter } from "../keys/sorter.js";
import {
  asyncDirection,
  asyncQuery,
  asyncRowCount,
  asyncSource,
  direction,
  isArray,
  least,
  query,
  singly,
  source,
} from "../loop-support.js";
import { arrayQuery, groupsOf } from "../query.js";

/**
 * What the tag's loops call, as those of the plugins call `linqua/compiled`. They are named one by one, since importing
 * a whole namespace would keep every part of it in every user's bundle.
 */
export const SUPPORT = {
  arrayQuery,
  asyncDirection,
  asyncQuery,
  asyncRowCount,
  asyncSource,
  Buckets,
  Column,
  direction,
  Fold,
  FoldedGroups,
  groupsOf,
  isArray,
  KeyTable,
  least,
  pair,
  query,
  rowCount,
  singly,
  Sorter,
  source,
  Totals,
};
