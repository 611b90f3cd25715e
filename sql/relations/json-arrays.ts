// Arrays that the database holds or computes, as sequences.
import type { ColumnDefinition } from "../model.js";
import { ascending, Select } from "../statement/select.js";
import { native, ONE, sql, when, type Sql } from "../statement/sql.js";
import { documentOf, fromDocument, isJsonArray } from "../values/json.js";
import { fromStored, itemColumn } from "../values/storage.js";
import { scalar, type Scalar, type Sequence, type Value } from "../values/values.js";
import { sequence } from "./sequences.js";

export function selectItems(json: Sql): { select: Select; value: Sql; kind: Sql } {
  const select = new Select();
  const source = select.from({ kind: "list", json });
  source.marker = source.column("key");
  source.identity = [source.marker];
  select.orderBy = [ascending(source.marker)];
  return { select, value: source.column("value"), kind: source.column("type") };
}

/** The items of a JSON array, each as a value of `column`. */
export function itemsInJson(json: Sql, column: ColumnDefinition): Sequence {
  return sequence(() => {
    const { select, value, kind } = selectItems(json);
    const item = sql(({ storage }) => storage.listItem(column.type), value, kind);
    return {
      select,
      element:
        column.type === "json" ? fromDocument(native("json", item), { blanks: ["null"] }) : fromStored(item, column),
    };
  });
}

/** The items of an array column, if `value` is one. */
export function arrayColumn(value: Value): Sequence | undefined {
  if (value.kind !== "scalar" || !value.stored?.column.items) return undefined;
  return {
    ...itemsInJson(value.sql, itemColumn(value.stored.column)),
    presence: value.blanks.length > 0 ? value : undefined,
  };
}

/** Undefined where it is no array. */
export function jsonArray(value: Scalar): Sequence {
  const isArray = isJsonArray(value).sql;
  const items = itemsInJson(when(isArray, documentOf(value)), { name: "value", type: "json" });
  return { ...items, presence: scalar("integer", when(isArray, ONE), ["undefined"]) };
}
