// Whether a collection holds a value.
import { commaList, FALSE, NULL, parameter, sql, type Run } from "../statement/sql.js";
import { isBlank, present } from "../values/absence.js";
import { checkNotRounded, equal } from "../values/comparisons.js";
import { branch, NEVER, or } from "../values/conditions.js";
import { asKind, isJson, JSON_KINDS, type JsonKind } from "../values/json.js";
import type { Outside } from "../values/outside.js";
import { scalarKindOf, toDriver } from "../values/parameters.js";
import { refuse } from "../values/refusal.js";
import { fitsColumn } from "../values/storage.js";
import { ANY, describe, isAny, isNumber, type Condition, type Scalar, type Value } from "../values/values.js";
import { exists } from "./aggregates.js";
import { isBlankKind, itemsOf, kindsOf, toJson, toSequence } from "./lists.js";
import { where } from "./sequences.js";

/** As `collection.includes(sought)`, but with the equality of keys. */
export function contains(collection: Value, sought: Value): Condition {
  if (isAny(collection) || isAny(sought)) return { sql: ANY.sql };
  if (sought.kind === "choice") {
    return branch(
      { sql: sought.condition },
      contains(collection, sought.whenTrue),
      contains(collection, sought.whenFalse),
    );
  }
  const items = itemsOf(collection);
  if (items && sought.kind === "scalar") return inOutsideList(items, sought);
  if (!items && collection.kind === "composite" && collection.form === "tuple") {
    const members = collection.names().map((name) => collection.get(name)!);
    const isPlain = (item: Value): item is Scalar =>
      item.kind === "scalar" && item.blanks.length === 0 && !item.sql.varies;
    if (sought.kind === "scalar" && !sought.stored && members.length > 1 && members.every(isPlain)) {
      if (members.every(({ type }) => type === sought.type && (type === "string" || type === "integer"))) {
        const list = commaList(members.map((item) => item.sql));
        return { sql: sql("$0 in ($1)", sought.sql, list), loose: sought.blanks.length > 0, ifTrue: [sought.sql] };
      }
    }
    return or(NEVER, ...members.map((item) => equal(sought, item, "key")));
  }
  return exists(where(toSequence(collection), (element) => equal(element, sought, "key")));
}

function inOutsideList(items: Outside, sought: Scalar): Condition {
  if (sought.stored?.column.items || sought.type === "unknown")
    refuse(`SQL cannot look for ${describe(sought)} in a list.`);
  const kinds = items.ask(kindsOf).split(",");
  const blankMatch = isBlank(sought, kinds.filter(isBlankKind));
  if (sought.type === "none") return blankMatch;
  if (isJson(sought)) {
    if (kinds.includes("record") || kinds.includes("tuple"))
      refuse("SQL cannot look for a JSON value among objects.", "Look for one of its members.");
    const ofKind = (kind: JsonKind): Condition => ({
      ...inOutsideList(items, present(asKind(sought, kind))),
      loose: true,
    });
    return or(...JSON_KINDS.map(ofKind), blankMatch);
  }

  const column = sought.stored?.column;
  const allFit = (all: unknown[]): boolean =>
    all.every((item) => typeof item !== "string" || fitsColumn(item, column!));
  const isNative =
    column !== undefined &&
    sought.type === "string" &&
    ["uuid", "enum", "char"].includes(column.type) &&
    items.ask(allFit);
  const canMatch = (item: unknown): boolean => {
    const kind = scalarKindOf(item);
    if (sought.type === "bigint") checkNotRounded(item);
    if (sought.type === "decimal" && kind === "string") return /^-?\d+(\.\d+)?$/.test(item as string);
    const isWhole = sought.type === "integer" || sought.type === "bigint";
    if (!isWhole && !isNumber(sought.type) && sought.type !== "decimal") return kind === sought.type;
    return kind === "integer" || kind === "bigint" || (kind === "float" && !isWhole);
  };
  const candidates = (run: Run): unknown[] => (items.read(run) as unknown[]).filter(canMatch);
  const json = parameter((run, dialect) => `[${candidates(run).map((item) => toJson(item, dialect))}]`);
  const array = parameter((run, dialect) => candidates(run).map((item) => toDriver(item, dialect)));
  const match = sql(
    ({ storage }) => storage.inList(sought.type, isNative),
    sought.sql,
    json,
    array,
    sought.stored?.sql ?? NULL,
  );
  return or(
    { sql: match, loose: sought.blanks.length > 0, ifTrue: [sought.sql] },
    blankMatch.sql === FALSE ? NEVER : blankMatch,
  );
}
