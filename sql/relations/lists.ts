// Outside collections. However long one is, it is one parameter, and the statement is the same.
import type { Dialect, ScalarType } from "../dialects/dialect.js";
import { DIALECTS } from "../dialects/index.js";
import { ascending, Select } from "../statement/select.js";
import { commaList, FALSE, NULL, parameter, sql, type Run, type Sql } from "../statement/sql.js";
import { isBlank } from "../values/absence.js";
import { equal } from "../values/comparisons.js";
import { branch, NEVER, or } from "../values/conditions.js";
import type { Outside } from "../values/outside.js";
import { scalarKindOf, toDriver } from "../values/parameters.js";
import { refuse } from "../values/refusal.js";
import { commonType } from "../values/reshape.js";
import { fitsColumn } from "../values/storage.js";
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
  type Condition,
  type Rows,
  type Scalar,
  type Sequence,
  type Value,
} from "../values/values.js";
import { exists } from "./aggregates.js";
import { sequence, where } from "./sequences.js";
import { itemsAsRows } from "./sets.js";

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
  if (isAny(value)) return sequence(() => ({ select: new Select(), element: ANY }));
  const items = itemsOf(value);
  const presence = value.kind === "composite" ? value.presence : undefined;
  if (items) return { ...listSequence(items), presence };
  if (value.kind === "composite" && value.form === "tuple") {
    return { ...itemsAsRows(value.names().map((name) => value.get(name)!)), presence };
  }
  const isText = value.kind === "scalar" && value.type === "string";
  if (isText || value.kind === "choice") refuse(`SQL cannot read ${describe(value)} as a sequence.`);
  refuse(`A table, a query or a collection is needed here, but this is ${describe(value)}.`);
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

function selectItems(json: Sql): { select: Select; value: Sql } {
  const select = new Select();
  const source = select.from({ kind: "list", json });
  source.marker = source.column("key");
  source.identity = [source.marker];
  select.orderBy = [ascending(source.marker)];
  return { select, value: source.column("value") };
}

/** The items of an array column, if `value` is one. */
export function arrayColumn(value: Value): Sequence | undefined {
  const items = value.kind === "scalar" && value.stored?.column.items;
  if (!items) return undefined;
  const type = items === "text" ? "string" : items;
  const open = (): Rows => {
    const { select, value: item } = selectItems(value.sql);
    return {
      select,
      element: scalar(
        type,
        sql(({ storage }) => storage.listItem(type), item),
        ["null"],
      ),
    };
  };
  return { ...sequence(open), presence: value.blanks.length > 0 ? value : undefined };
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
  if (sought.type === "json" || sought.type === "unknown") refuse(`SQL cannot look for ${describe(sought)} in a list.`);
  const kinds = items.ask(kindsOf).split(",");
  const blankMatch = isBlank(sought, kinds.filter(isBlankKind));
  if (sought.type === "none") return blankMatch;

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
    if (sought.type === "decimal") return kind === "string" && /^-?\d+(\.\d+)?$/.test(item as string);
    return (
      kind === sought.type ||
      (kind === "integer" && isNumber(sought.type)) ||
      (kind === "float" && isNumber(sought.type) && sought.type !== "integer")
    );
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
