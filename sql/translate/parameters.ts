// Outside scalars as bound parameters, and the query's own literals as SQL's.
import { FALSE, fragment, numberLiteral, parameter, sql, TRUE, type Dialect, type Sql } from "../statement/sql.js";
import { constant, type Outside } from "./outside.js";
import { blank, scalar, type Scalar, type ScalarType } from "./values.js";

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

export const POSTGRES_TYPES: Readonly<Partial<Record<ScalarType, string>>> = {
  integer: "bigint",
  float: "float8",
  numeric: "numeric",
  bigint: "bigint",
  decimal: "numeric",
  string: "text",
  boolean: "boolean",
  date: "float8",
  bytes: "bytea",
};

export function toDriver(value: unknown, dialect: Dialect): unknown {
  if (value instanceof Date) return value.getTime();
  if (typeof value === "bigint" && BigInt.asIntN(64, value) !== value) {
    throw new RangeError(`A query was given the bigint ${value}, which is beyond the 64 bits that a database holds.`);
  }
  return typeof value === "boolean" && dialect === "sqlite" ? Number(value) : value;
}

/** A parameter that PostgreSQL gives the type of whatever it is compared with. */
export function untyped(outside: Outside): Sql {
  return parameter((run, dialect) => toDriver(outside.read(run), dialect));
}

export function bound(outside: Outside, type: ScalarType): Sql {
  const sqlite = type === "decimal" ? "cast($0 as numeric)" : "$0";
  return sql({ sqlite, postgres: `$0::${POSTGRES_TYPES[type]}` }, untyped(outside));
}

export function boundScalar(outside: Outside, kind: ScalarKind): Scalar {
  const isBlank = kind === "null" || kind === "undefined" || kind === "nan";
  return { ...(isBlank ? blank(kind) : scalar(kind, bound(outside, kind))), outside };
}

export function literal(value: string | number | boolean | null | undefined): Scalar {
  const parameterized = boundScalar(constant(value), scalarKindOf(value)!);
  if (typeof value === "boolean") return { ...parameterized, sql: value ? TRUE : FALSE };
  if (typeof value === "number" && Number.isFinite(value)) {
    const postgres = Number.isSafeInteger(value) ? "$0" : "$0::float8";
    return { ...parameterized, sql: sql({ sqlite: "$0", postgres }, numberLiteral(value)) };
  }
  // What a backslash means depends on a setting of the server.
  if (typeof value !== "string" || /[\\\p{C}]/u.test(value)) return parameterized;
  return { ...parameterized, sql: fragment([`'${value.replaceAll("'", "''")}'`]) };
}
