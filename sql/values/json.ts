// Values inside JSON. Their type is known only for each row, so each operation asks what kind it has there.
import type { ColumnDefinition } from "../model.js";
import { native, numberLiteral, sql, when, type Sql } from "../statement/sql.js";
import { blanksOf, codeOf, isNotNull } from "./absence.js";
import { constant } from "./outside.js";
import { bound, literal } from "./parameters.js";
import { fromStored } from "./storage.js";
import { isNumber, scalar, type Condition, type Scalar, type Value } from "./values.js";

export type JsonKind = "string" | "float" | "boolean";
export const JSON_KINDS: readonly JsonKind[] = ["string", "float", "boolean"];

/** Stands for the column of a document that was computed. */
const COMPUTED: ColumnDefinition = { name: "value", type: "json" };

export const isJson = (value: Value): value is Scalar & { type: "json" } =>
  value.kind === "scalar" && value.type === "json";

/** The kind that a scalar has in JSON. */
export function jsonKindOf({ type }: Scalar): JsonKind | undefined {
  return type === "string" || type === "boolean" ? type : isNumber(type) ? "float" : undefined;
}

export function documentOf({ sql: text, stored }: Scalar): Sql {
  if (stored?.column === COMPUTED) return stored.sql;
  return native("json", stored && !stored.column.items ? stored.sql : text);
}

/** `document` is NULL where there is none, which is undefined. JSON has a null of its own. */
export function fromDocument(document: Sql, absence?: Pick<Scalar, "blanks" | "which">): Scalar {
  const which = (): Sql => when(sql("$0 is null", document), codeOf("undefined"), codeOf("null"));
  const { blanks, which: code } = absence ?? blanksOf([["null", "undefined"]], which);
  return { ...fromStored(document, COMPUTED), blanks, which: code };
}

/** The value where it is of one kind, and else undefined. */
export function asKind(value: Scalar, kind: JsonKind): Scalar {
  return scalar(kind, native(`${kind}InJson`, documentOf(value)), ["undefined"]);
}

export const isKind = (value: Scalar, kind: JsonKind): Sql => isNotNull(asKind(value, kind));

export const isJsonArray = (value: Scalar): Condition => ({
  sql: native("jsonIsArray", documentOf(value)),
  loose: true,
});

export const toDocument = (value: Scalar): Sql => native(`${jsonKindOf(value)!}ToJson`, value.sql);

/** A string, number or boolean as a JSON value. */
export function toJsonValue(value: Scalar): Scalar {
  return jsonKindOf(value) ? fromDocument(toDocument(value), value) : value;
}

/** Text that is equal where the values are, however a document spells its strings and numbers. */
export function jsonKey(value: Scalar): Sql {
  const normal = JSON_KINDS.slice(0, 2).map((kind) => sql("cast($0 as text)", toDocument(asKind(value, kind))));
  return sql("coalesce($0, $1, $2)", ...normal, value.sql);
}

/** Whether it is JSON that is not a whole column, such as a member of one. */
export const isComputedJson = (value: Value): value is Scalar & { type: "json" } =>
  isJson(value) && (value.stored?.column ?? COMPUTED) === COMPUTED;

/** The SQL of a scalar, such that equal values give equal results. A whole column of JSON keeps its own spelling. */
export function comparable(value: Scalar): Sql {
  return isComputedJson(value) ? jsonKey(value) : value.sql;
}

/** As `value?.[name]`. A name that is written in the query stands in the SQL, where an index can match it. */
export function jsonMember(value: Scalar, name: string, isWritten: boolean): Scalar {
  const document = documentOf(value);
  const path = `$."${JSON.stringify(name)
    .slice(1, -1)
    .replaceAll(/\\["\\]/g, (escape) => (escape[1] === '"' ? "\\u0022" : escape))}"`;
  const isIndex = /^(0|[1-9]\d{0,8})$/.test(name);
  const names = [name, path].map((text) => (isWritten ? literal(text).sql : bound(constant(text), "string")));
  const found = native(isIndex ? "jsonItem" : "jsonMember", document, ...names);
  const text = asKind(value, "string").sql;
  if (isIndex) {
    const character = sql("nullif(substr($0, $1, 1), '')", text, numberLiteral(Number(name) + 1));
    return fromDocument(sql("coalesce($0, $1)", found, native("stringToJson", character)));
  }
  if (name !== "length") return fromDocument(found);
  const length = when(isJsonArray(value).sql, native("jsonLength", document), sql("length($0)", text));
  return fromDocument(sql("coalesce($0, $1)", found, native("floatToJson", length)));
}
