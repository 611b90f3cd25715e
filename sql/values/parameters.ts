// Outside scalars as bound parameters, and the query's own literals as SQL's.
import type { Dialect, ScalarType } from "../dialects/dialect.js";
import { DIALECTS } from "../dialects/index.js";
import { FALSE, fragment, native, numberLiteral, parameter, sql, TRUE, type Sql } from "../statement/sql.js";
import { constant, type Outside } from "./outside.js";
import { blank, scalar, type Scalar } from "./values.js";

export type BoundType = "integer" | "float" | "bigint" | "string" | "boolean" | "date" | "bytes";
export type ScalarKind = BoundType | "null" | "undefined" | "nan";

/** Undefined for what no column could hold. */
export function scalarKindOf(value: unknown): ScalarKind | undefined {
  switch (typeof value) {
    case "number":
      return Number.isSafeInteger(value) ? "integer" : Number.isNaN(value) ? "nan" : "float";
    case "bigint":
    case "string":
    case "boolean":
    case "undefined":
      return typeof value as ScalarKind;
    default:
      if (value === null) return "null";
      if (value instanceof Uint8Array) return "bytes";
      if (!(value instanceof Date)) return undefined;
      if (Number.isNaN(value.getTime())) throw new RangeError("A query was given an invalid date.");
      return "date";
  }
}

export function toDriver(value: unknown, dialect: Dialect): unknown {
  if (value instanceof Date) return value.getTime();
  if (typeof value === "bigint" && BigInt.asIntN(64, value) !== value) {
    throw new RangeError(`A query was given the bigint ${value}, which is beyond the 64 bits that a database holds.`);
  }
  return typeof value === "boolean" ? DIALECTS[dialect].storage.boolean(value) : value;
}

/** A parameter that takes the type of whatever it is compared with. */
export function untyped(outside: Outside): Sql {
  return parameter((run, dialect) => toDriver(outside.read(run), dialect));
}

export function bound(outside: Outside, type: ScalarType): Sql {
  return sql(({ storage }) => storage.parameter(type), untyped(outside));
}

export function boundScalar(outside: Outside, kind: ScalarKind): Scalar {
  const isBlank = kind === "null" || kind === "undefined" || kind === "nan";
  return { ...(isBlank ? blank(kind) : scalar(kind, bound(outside, kind))), outside };
}

export function literal(value: string | number | boolean | null | undefined): Scalar {
  const parameterized = boundScalar(constant(value), scalarKindOf(value)!);
  if (typeof value === "boolean") return { ...parameterized, sql: value ? TRUE : FALSE };
  if (typeof value === "number" && Number.isFinite(value)) {
    const digits = numberLiteral(value);
    return { ...parameterized, sql: Number.isSafeInteger(value) ? digits : native("floatLiteral", digits) };
  }
  // What a backslash means depends on a setting of the server.
  if (typeof value !== "string" || /[\\\p{C}]/u.test(value)) return parameterized;
  return { ...parameterized, sql: fragment([`'${value.replaceAll("'", "''")}'`]) };
}
