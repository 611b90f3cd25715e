// Outside collections. However long one is, it is one parameter, and the statement is the same.
import type { Dialect, ScalarType } from "../dialects/dialect.js";
import { DIALECTS } from "../dialects/index.js";
import type { ColumnDefinition } from "../model.js";
import { ascending, Select } from "../statement/select.js";
import {
  allOf,
  commaList,
  FALSE,
  native,
  NULL,
  ONE,
  parameter,
  sql,
  TRUE,
  when,
  type Run,
  type Sql,
} from "../statement/sql.js";
import { isBlank, isNotNull, present } from "../values/absence.js";
import { checkNotRounded, equal } from "../values/comparisons.js";
import { branch, NEVER, or } from "../values/conditions.js";
import { asKind, documentOf, fromDocument, isJson, isJsonArray, JSON_KINDS, type JsonKind } from "../values/json.js";
import type { Outside } from "../values/outside.js";
import { scalarKindOf, toDriver } from "../values/parameters.js";
import { refuse } from "../values/refusal.js";
import { commonType } from "../values/reshape.js";
import { fitsColumn, fromStored, itemColumn } from "../values/storage.js";
import {
  ANY,
  ANYTHING,
  BLANKS,
  describe,
  isAny,
  isNumber,
  memoized,
  scalar,
  type Blank,
  type Choice,
  type Condition,
  type Scalar,
  type Sequence,
  type Value,
} from "../values/values.js";
import { exists } from "./aggregates.js";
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
function toJson(value: unknown, dialect: Dialect): string {
  if (value == null || Number.isNaN(value)) return "null";
  if (value instanceof Uint8Array)
    return `"${Array.from(value, (byte) => byte.toString(16).padStart(2, "0")).join("")}"`;
  if (value === Infinity || value === -Infinity) return DIALECTS[dialect].storage.infinityInJson(value);
  const bound = toDriver(value, dialect);
  return typeof bound === "bigint" ? String(bound) : JSON.stringify(bound);
}

const kindOfItem = (item: unknown): string =>
  item === ANYTHING ? "any" : (scalarKindOf(item) ?? (Array.isArray(item) ? "tuple" : "record"));
const kindsOf = (items: readonly unknown[]): string => [...new Set(items.map(kindOfItem))].sort().join();
const isBlankKind = (kind: string): kind is Blank => (BLANKS as readonly string[]).includes(kind);

function keysOf(items: readonly unknown[]): string {
  const shapes = new Set(items.filter((item) => item != null).map((item) => JSON.stringify(Object.keys(item))));
  return shapes.size === 1 ? [...shapes][0]! : "";
}

function selectItems(json: Sql): { select: Select; value: Sql; kind: Sql } {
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
function jsonArray(value: Scalar): Sequence {
  const isArray = isJsonArray(value).sql;
  const items = itemsInJson(when(isArray, documentOf(value)), { name: "value", type: "json" });
  return { ...items, presence: scalar("integer", when(isArray, ONE), ["undefined"]) };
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
