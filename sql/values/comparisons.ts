// JavaScript's comparisons, and the language's equality of keys, as conditions.
import { allOf, sql, type Sql } from "../statement/sql.js";
import { isBlank, isNotNull, NULLISH, presenceOf, present } from "./absence.js";
import { toNumber } from "./arithmetic.js";
import { ALWAYS, and, branch, NEVER, or } from "./conditions.js";
import { asKind, isJson, JSON_KINDS, jsonKey, jsonKindOf } from "./json.js";
import { bound, untyped } from "./parameters.js";
import { OWN_SQL, refuse } from "./refusal.js";
import { collated, compareStoredDate, fitsColumn, storedForm } from "./storage.js";
import {
  ANY,
  describe,
  isAny,
  isNumber,
  type Blank,
  type Composite,
  type Condition,
  type Scalar,
  type Value,
} from "./values.js";

/** `===`, `==`, the equality of keys, and that of a join's keys, where null and undefined match nothing. */
export type Equality = "strict" | "loose" | "key" | "join";

const MATCHING_BLANKS: Readonly<Record<Equality, readonly (readonly Blank[])[]>> = {
  strict: [["null"], ["undefined", "empty", "many"]],
  loose: [NULLISH],
  key: [["null"], ["undefined", "empty", "many"], ["nan"]],
  join: [["nan"]],
};

export function equal(a: Value, b: Value, equality: Equality): Condition {
  if (isAny(a) || isAny(b)) return { sql: ANY.sql };
  if (a.kind === "choice") {
    return branch({ sql: a.condition }, equal(a.whenTrue, b, equality), equal(a.whenFalse, b, equality));
  }
  if (b.kind === "choice") return equal(b, a, equality);
  const [left, right] = [presenceOf(a), presenceOf(b)];
  const bothBlank = or(...MATCHING_BLANKS[equality].map((kinds) => and(isBlank(left, kinds), isBlank(right, kinds))));
  if ((equality === "key" || equality === "join") && [a, b].some(isJson) && a.kind !== b.kind) {
    refuse("SQL cannot compare a JSON value with an object or an array.", "Compare their members.");
  }
  if ((a.kind === "scalar") !== (b.kind === "scalar") || left.type === "none" || right.type === "none")
    return bothBlank;
  if (a.kind === "scalar" && b.kind === "scalar") return or(equalScalars(a, b, equality), bothBlank);
  if (a.kind !== "composite" || b.kind !== "composite") {
    refuse("SQL cannot compare sequences.", "Compare what is computed from them, such as their counts.");
  }
  return or(and({ sql: allOf([isNotNull(left), isNotNull(right)]) }, equalObjects(a, b, equality)), bothBlank);
}

function equalObjects(a: Composite, b: Composite, equality: Equality): Condition {
  if (a.table && b.table && a.table.definition !== b.table.definition) return NEVER;
  const key = a.table && b.table ? a.table.definition.key : undefined;
  if (!key?.length && (equality === "strict" || equality === "loose")) {
    refuse(
      "Objects are equal by identity, which SQL knows only for rows with a primary key.",
      "Compare their members.",
    );
  }
  const [names, others] = [a.names(), b.names()];
  if (a.form !== b.form || names.length !== others.length || !names.every((name) => others.includes(name)))
    return NEVER;
  return and(ALWAYS, ...(key?.length ? key : names).map((name) => equal(a.get(name)!, b.get(name)!, "key")));
}

const isDecimalText = (text: string): boolean => /^-?\d+(\.\d+)?$/.test(text);
const isArithmetic = ({ type }: Scalar): boolean => isNumber(type) || type === "bigint" || type === "decimal";

export function checkNotRounded(value: unknown): void {
  if (!Number.isInteger(value) || Number.isSafeInteger(value)) return;
  throw new RangeError(
    `A query compares a bigint with the number ${value}, which is too large to have kept its digits. Pass a bigint.`,
  );
}

/** Objects in JSON are never the same object, but they can be equal keys. */
function equalJson(json: Scalar, other: Scalar, equality: Equality): Condition {
  if (!isJson(other)) {
    const kind = other.type === "bigint" ? "float" : jsonKindOf(other);
    return kind ? equalScalars(asKind(json, kind), other, equality) : NEVER;
  }
  if (equality === "strict")
    return or(...JSON_KINDS.map((kind) => equalScalars(asKind(json, kind), asKind(other, kind), equality)));
  return { sql: sql("$0 = $1", jsonKey(json), jsonKey(other)), loose: true };
}

/** Whether two scalars are equal and not blank. */
function equalScalars(a: Scalar, b: Scalar, equality: Equality): Condition {
  if (a.outside && !b.outside) return equalScalars(b, a, equality);
  if (equality !== "loose" && [a, b].some((side) => isJson(side) && !side.stored?.column.items))
    return isJson(a) ? equalJson(a, b, equality) : equalJson(b, a, equality);
  const odd = [a, b].find(({ type }) => type === "json" || type === "unknown");
  if (odd && !(equality !== "strict" && equality !== "loose" && a.type === b.type)) {
    refuse(`SQL cannot compare ${describe(odd)} as JavaScript does.`, equality === "loose" ? "Use '==='." : OWN_SQL);
  }
  const isDigits = a.type === "decimal" && b.type === "string" && b.outside?.ask(isDecimalText);
  // Unlike in memory, 1 equals 1n: ids come from JSON as numbers, and to find no row for them would help nobody.
  if (a.type === "bigint" && b.type === "float") b.outside?.ask(checkNotRounded);
  if (a.type !== b.type && !isDigits && !(isArithmetic(a) && isArithmetic(b))) {
    if (equality === "loose") refuse(`'==' would convert between ${describe(a)} and ${describe(b)}.`, "Use '==='.");
    if ([a, b].every(({ type, outside }) => (type === "decimal" || type === "string") && !outside)) {
      refuse("SQL cannot compare a decimal with a column of text.", "Convert the decimal with 'String(…)'.");
    }
    return NEVER;
  }

  const nullable = [a, b].filter(({ blanks }) => blanks.length > 0).length;
  const facts = { loose: nullable > 0, ifTrue: [a.sql, b.sql] };
  const range = b.outside && compareStoredDateOrText(a, b);
  if (range) return { sql: range, ...facts };
  const [left, right] = operands(a, b);
  const negation = nullable < 2 ? sql(nullable ? "$0 is distinct from $1" : "$0 <> $1", left, right) : undefined;
  return { sql: sql("$0 = $1", left, right), negation, ...facts };
}

function compareStoredDateOrText(value: Scalar, { outside, sql: given }: Scalar): Sql | undefined {
  const { stored } = value;
  if (!stored || !outside) return undefined;
  if (value.type === "date") return compareStoredDate(value, "=", outside);
  if (stored.column.type === "caseless")
    return sql("$0 = $1 and $2 = $3", stored.sql, collated(value) ? given : untyped(outside), value.sql, given);
  if (value.type !== "string") return undefined;
  return outside.ask((text) => fitsColumn(text, stored.column))
    ? sql("$0 = $1", stored.sql, untyped(outside))
    : undefined;
}

/** The forms in which two scalars are best compared. Only the second may be from outside. */
function operands(a: Scalar, b: Scalar): [Sql, Sql] {
  const isDecimal = a.type === "numeric" || a.type === "decimal";
  if (isDecimal && b.outside && b.type !== "integer")
    return [a.sql, bound(b.outside, b.type === "string" ? "decimal" : "numeric")];
  // Two enums may be of different types, which cannot be compared.
  const isSameStorage = a.stored?.column.type === b.stored?.column.type && a.stored?.column.type !== "enum";
  const [left, right] = [storedForm(a, "key"), storedForm(b, "key")];
  return isSameStorage && left && right ? [left, right] : [a.sql, b.sql];
}

export type Relation = "<" | "<=" | ">" | ">=";
const MIRRORED: Readonly<Record<Relation, Relation>> = { "<": ">", "<=": ">=", ">": "<", ">=": "<=" };
const HOLDS: Readonly<Record<Relation, (a: any, b: any) => boolean>> = {
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
};

/** As in JavaScript, null counts as 0, and undefined and NaN make any comparison false. */
export function compare(a: Value, relation: Relation, b: Value): Condition {
  if (isAny(a) || isAny(b)) return { sql: ANY.sql };
  if (a.kind === "choice")
    return branch({ sql: a.condition }, compare(a.whenTrue, relation, b), compare(a.whenFalse, relation, b));
  if (b.kind === "choice") return compare(b, MIRRORED[relation], a);
  if (a.kind !== "scalar" || b.kind !== "scalar") return unordered(a, b);
  if (isJson(a) || isJson(b)) {
    const asNumbers = compare(toNumber(a), relation, toNumber(b));
    if (![a, b].every((side) => isJson(side) || side.type === "string")) return asNumbers;
    const [left, right] = [a, b].map((side) => (isJson(side) ? asKind(side, "string") : side)) as [Scalar, Scalar];
    return branch(
      { sql: allOf([isNotNull(left), isNotNull(right)]) },
      compareScalars(left, relation, right),
      asNumbers,
    );
  }
  if (a.outside && !b.outside) return compare(b, MIRRORED[relation], a);
  if (a.type === "none" || b.type === "none") {
    const isText = a.type === "string" || b.type === "string";
    return isText ? NEVER : compareScalars(toNumber(a), relation, toNumber(b));
  }
  if (b.outside) {
    const nullHolds = a.blanks.includes("null") && b.outside.ask((value) => HOLDS[relation](null, value));
    return or(compareScalars(a, relation, b), nullHolds ? isBlank(a, ["null"]) : NEVER);
  }
  const hasNull = a.blanks.includes("null") || b.blanks.includes("null");
  if (!hasNull) return compareScalars(a, relation, b);
  if (a.type !== "string" && b.type !== "string") return compareScalars(zeroForNull(a), relation, zeroForNull(b));
  const bothNull = and(isBlank(a, ["null"]), isBlank(b, ["null"]));
  return or(compareScalars(a, relation, b), relation.endsWith("=") ? bothNull : NEVER);
}

/** Big integers and decimals keep their digits. */
function zeroForNull(value: Scalar): Scalar {
  return toNumber(isArithmetic(value) ? { ...value, type: "numeric" } : value);
}

function compareScalars(a: Scalar, relation: Relation, b: Scalar): Condition {
  if (a.type === "none" || b.type === "none") return NEVER;
  const facts = { loose: a.blanks.length + b.blanks.length > 0, ifTrue: [a.sql, b.sql] };
  const isDigits = a.type === "decimal" && b.type === "string" && b.outside?.ask(isDecimalText);
  const isOrdered = a.type === b.type && ["string", "date", "boolean"].includes(a.type);
  if (isOrdered || isDigits || (isArithmetic(a) && isArithmetic(b))) {
    const range = a.type === "date" && b.outside && compareStoredDate(a, relation, b.outside);
    const [left, right] = operands(a, b);
    return {
      sql:
        range ||
        sql(
          `$0 ${relation} $1`,
          ...(collated(a) && (collated(b) || b.outside) ? [collated(a)!, collated(b) ?? right] : [left, right]),
        ),
      ...facts,
    };
  }
  if (![a, b].every((side) => isArithmetic(side) || side.type === "date" || side.type === "boolean"))
    return unordered(a, b);
  return { sql: sql(`$0 ${relation} $1`, toNumber(present(a)).sql, toNumber(present(b)).sql), ...facts, loose: true };
}

function unordered(a: Value, b: Value): never {
  refuse(
    `SQL cannot order ${describe(a)} and ${describe(b)} as JavaScript does.`,
    "Compare values of one simple type.",
  );
}
