// Outside collections. However long one is, it is one parameter, and the statement is the same.
import type { Dialect, ScalarType } from "../dialects/dialect.js";
import { DIALECTS } from "../dialects/index.js";
import { Select } from "../statement/select.js";
import { allOf, NULL, parameter, sql, TRUE, type Sql } from "../statement/sql.js";
import { isNotNull } from "../values/absence.js";
import { isJson } from "../values/json.js";
import type { Outside } from "../values/outside.js";
import { scalarKindOf, toDriver } from "../values/parameters.js";
import { refuse } from "../values/refusal.js";
import { commonType } from "../values/reshape.js";
import {
  ANY,
  ANYTHING,
  BLANKS,
  describe,
  isAny,
  memoized,
  scalar,
  type Blank,
  type Choice,
  type Sequence,
  type Value,
} from "../values/values.js";
import { arrayColumn, jsonArray, selectItems } from "./json-arrays.js";
import { sequence, where } from "./sequences.js";
import { concatenated, itemsAsRows } from "./sets.js";

const spent = new WeakSet<object>();

function toArray(collection: Iterable<unknown>): readonly unknown[] {
  if (Array.isArray(collection)) return collection;
  if (typeof (collection as Partial<Iterator<unknown>>).next === "function") {
    if (spent.has(collection))
      throw new TypeError("This iterator has been read already. Pass a collection, such as an array.");
    spent.add(collection);
  }
  return [...collection];
}

const isIterable = (value: any): boolean => typeof value?.[Symbol.iterator] === "function";

/** The items of an outside collection, as an array. */
export function itemsOf(value: Value): Outside | undefined {
  const outside = value.kind === "composite" || value.kind === "scalar" ? value.outside : undefined;
  return outside?.ask(isIterable) ? outside.derive(toArray) : undefined;
}

export function toSequence(value: Value): Sequence {
  const column = arrayColumn(value);
  if (column) return column;
  if (value.kind === "sequence") return value;
  if (isJson(value)) return jsonArray(value);
  if (value.kind === "choice") return eitherSequence(value);
  if (isAny(value)) return sequence(() => ({ select: new Select(), element: ANY }));
  const items = itemsOf(value);
  const presence = value.kind === "composite" ? value.presence : undefined;
  if (items) return { ...listSequence(items), presence };
  if (value.kind === "composite" && value.form === "tuple") {
    return { ...itemsAsRows(value.names().map((name) => value.get(name)!)), presence };
  }
  const isText = value.kind === "scalar" && value.type === "string";
  if (isText) refuse(`SQL cannot read ${describe(value)} as a sequence.`, 'For its characters, write split("").');
  refuse(`A table, a query or a collection is needed here, but this is ${describe(value)}.`);
}

/** As in `row.tags ?? []`. */
function eitherSequence({ condition, whenTrue, whenFalse }: Choice): Sequence {
  const isEmpty = (side: Value): boolean =>
    side.kind === "composite" && side.form === "tuple" && !side.outside && side.names().length === 0;
  const sides = [[whenTrue, condition] as const, [whenFalse, sql("not $0", condition)] as const]
    .filter(([side], index) => !isEmpty(side) || (index === 0 && isEmpty(whenFalse)))
    .map(([side, holds]) => {
      const { presence, ...items } = toSequence(side);
      return where(items, () => ({ sql: allOf([holds, presence ? isNotNull(presence) : TRUE]) }));
    });
  return sides.length === 1 ? sides[0]! : concatenated(sides);
}

/** JSON that the database reads back exactly. */
export function toJson(value: unknown, dialect: Dialect): string {
  if (value == null || Number.isNaN(value)) return "null";
  if (value instanceof Uint8Array)
    return `"${Array.from(value, (byte) => byte.toString(16).padStart(2, "0")).join("")}"`;
  if (value === Infinity || value === -Infinity) return DIALECTS[dialect].storage.infinityInJson(value);
  const bound = toDriver(value, dialect);
  return typeof bound === "bigint" ? String(bound) : JSON.stringify(bound);
}

const kindOfItem = (item: unknown): string =>
  item === ANYTHING ? "any" : (scalarKindOf(item) ?? (Array.isArray(item) ? "tuple" : "record"));
export const kindsOf = (items: readonly unknown[]): string => [...new Set(items.map(kindOfItem))].sort().join();
export const isBlankKind = (kind: string): kind is Blank => (BLANKS as readonly string[]).includes(kind);

function keysOf(items: readonly unknown[]): string {
  const shapes = new Set(items.filter((item) => item != null).map((item) => JSON.stringify(Object.keys(item))));
  return shapes.size === 1 ? [...shapes][0]! : "";
}

/** Only the members that the query uses are sent. */
export function listSequence(items: Outside): Sequence {
  return sequence(() => {
    const fields: Outside[] = [];
    const json = parameter((run, dialect) => {
      const columns: unknown[][] = fields.map((field) => field.read(run));
      const rows = (items.read(run) as unknown[]).keys();
      return `[${Array.from(rows, (row) => `[${columns.map((column) => toJson(column[row], dialect))}]`)}]`;
    });
    const { select, value } = selectItems(json);

    const field = (values: Outside, type: ScalarType): Sql => {
      const index = fields.push(values) - 1;
      return sql(({ storage }) => storage.listField(type, index), value);
    };
    return { select, element: listElement(items, field) };
  });
}

function listElement(values: Outside, field: (values: Outside, type: ScalarType) => Sql): Value {
  const kinds = values.ask(kindsOf).split(",").filter(Boolean);
  if (kinds.includes("any")) return ANY;
  const blanks = kinds.length === 0 ? (["undefined"] as const) : kinds.filter(isBlankKind);
  const others = kinds.filter((kind) => !isBlankKind(kind));
  const codes = (all: unknown[]): number[] => all.map((item) => BLANKS.indexOf(kindOfItem(item) as Blank));
  const absence = { blanks, which: blanks.length > 1 ? field(values.derive(codes, "codes"), "integer") : undefined };

  const [form] = others;
  if (others.length === 1 && (form === "record" || form === "tuple")) {
    const marks = (all: unknown[]): unknown[] => all.map((item) => (isBlankKind(kindOfItem(item)) ? null : 1));
    const presence =
      blanks.length > 0
        ? { ...scalar("integer", field(values.derive(marks, "marks"), "integer")), ...absence }
        : undefined;
    const get = memoized((name) =>
      listElement(
        values.derive((all: any[]) => Array.from(all, (item) => item?.[name]), `[].${name}`),
        field,
      ),
    );
    const names = (): string[] =>
      JSON.parse(
        values.ask(keysOf) ||
          refuse("The objects of this list have different members.", "Select the members that are wanted."),
      );
    return { kind: "composite", form, names, get, presence, selfNulling: true };
  }
  const type = (others as ScalarType[]).reduce<ScalarType | undefined>(
    (all, next) => all && commonType(all, next),
    "none",
  );
  if (!type)
    refuse(
      `SQL cannot hold a list of mixed types: this has ${others.join(" and ")} values.`,
      "Give its items one type.",
    );
  return { ...scalar(type, type === "none" ? NULL : field(values, type)), ...absence };
}
