// What a statement selects for a value, and how the value is put together again from each row.

import type { Dialect } from "../dialects/dialect.js";
import type { ModelTable } from "../model.js";
import { freshName, type NamedColumn } from "../statement/print.js";
import { commaList, native, NULL, ONE, spelled, when, type Run, type Sql } from "../statement/sql.js";
import { isNotNull, whichOf } from "../values/absence.js";
import { transferOf, ValueError } from "../values/decode.js";
import { BLANKS, scalar, type Composite, type Scalar, type Sequence, type Value } from "../values/values.js";
import { fold } from "./aggregates.js";

export type Decoder = (row: any, run: Run) => unknown;

/** Lets a unit of work see each whole row of a table that arrives. */
export interface Tracking {
  /** What else to select of the row. */
  extraColumns(row: Composite): readonly Sql[];
  /** Gives the object to use for it. */
  adopt(run: Run, table: ModelTable, row: object, extras: unknown[], included: readonly string[]): object;
}

/** The columns of a statement, or the items of a JSON array that stands for a nested row. */
export class Layout {
  readonly columns: NamedColumn[] = [];
  private readonly taken = new Set(["true", "false"]);

  constructor(
    readonly dialect: Dialect,
    readonly inJson: boolean,
    /** The method that was awaited, for messages. */
    readonly goal?: string,
    readonly tracking?: Tracking,
  ) {}

  /** Gives the key under which a row has it. */
  add(column: Sql, wanted: string): string | number {
    const name = freshName(/^[a-z]\w{0,50}$/i.test(wanted) ? wanted : "value", this.taken);
    this.columns.push({ sql: column, name });
    return this.inJson ? this.columns.length - 1 : name;
  }
}

/** The drivers' rows are objects already, so a flat record needs no second one. */
export function rowDecoder(value: Value, layout: Layout): Decoder {
  const general = decoderOf(value, "value", layout);
  if (value.kind !== "composite" || value.form !== "record" || value.presence || value.outside) return general;
  if (value.table && layout.tracking) return general;
  const names = value.names();
  const isFlat = names.every(
    (name, index) => layout.columns[index]?.name === name && value.get(name)!.kind === "scalar",
  );
  if (!isFlat || names.length === 0 || names.length !== layout.columns.length) return general;

  const again = new Layout(layout.dialect, false);
  const decoders = names.map((name) => decoderOf(value.get(name)!, name, again));
  return (row, run) => {
    for (let index = 0; index < names.length; index++) {
      const decoded = decoders[index]!(row, run);
      if (decoded !== row[names[index]!]) row[names[index]!] = decoded;
    }
    return row;
  };
}

export function decoderOf(value: Value, name: string, layout: Layout): Decoder {
  if (value.kind === "scalar") return scalarDecoder(value, name, layout);
  if (value.kind === "choice") {
    const isFirst = scalarDecoder(scalar("boolean", value.condition), name, layout);
    const [whenTrue, whenFalse] = [decoderOf(value.whenTrue, name, layout), decoderOf(value.whenFalse, name, layout)];
    return (row, run) => (isFirst(row, run) ? whenTrue : whenFalse)(row, run);
  }
  if (value.kind === "composite" && value.firstOf) return firstDecoder(value, name, layout);
  const content =
    value.kind === "sequence"
      ? sequenceDecoder(value, name, layout)
      : tracked(value, objectDecoder(value, layout), layout);
  if (!value.presence) return content;
  const marker = layout.add(when(isNotNull(value.presence), ONE), name);
  const absent = blankDecoder(value.presence, name, layout);
  return (row, run) => (row[marker] === null ? absent : content)(row, run);
}

function blankDecoder(value: Scalar, name: string, layout: Layout): Decoder {
  const which = value.which && layout.add(whichOf(value), `${name}_which`);
  return (row) => {
    const kind = which === undefined ? value.blanks[0] : BLANKS[Number(row[which])];
    if (kind === "empty" || kind === "many") {
      const found = kind === "empty" ? "no element" : "more than one element";
      throw new Error(
        name === layout.goal
          ? `'${name}' found ${found}.`
          : `An operator that needs one element found ${found}, for '${name}'.`,
      );
    }
    return kind === "undefined" ? undefined : kind === "nan" ? NaN : null;
  };
}

function scalarDecoder(value: Scalar, name: string, layout: Layout): Decoder {
  const { outside } = value;
  if (outside) return (_, run) => outside.read(run);
  if (value.type === "none") return blankDecoder(value, name, layout);
  const { sql: column, decode } = transferOf(value, layout.dialect, layout.inJson);
  const key = layout.add(column, name);
  const absent = blankDecoder(value, name, layout);
  return (row, run) => {
    const held = row[key];
    try {
      return held === null ? absent(row, run) : decode(held);
    } catch (error) {
      throw error instanceof ValueError ? new RangeError(`'${name}' ${error.message}`) : error;
    }
  };
}

function objectDecoder(value: Composite, layout: Layout): Decoder {
  const { outside } = value;
  if (outside) return (_, run) => outside.read(run);
  const names = value.names();
  const decoders = names.map((name) => decoderOf(value.get(name)!, name, layout));
  if (value.form === "tuple") return (row, run) => decoders.map((decode) => decode(row, run));
  // Copying it gives each row its final shape at once, and makes `__proto__` a member like any other.
  const empty = Object.fromEntries(names.map((name) => [name, null]));
  return (row, run) => {
    const object: Record<string, unknown> = { ...empty };
    for (let index = 0; index < names.length; index++) object[names[index]!] = decoders[index]!(row, run);
    return object;
  };
}

function tracked(value: Composite, decode: Decoder, layout: Layout): Decoder {
  const { table, included = [] } = value;
  const { tracking } = layout;
  if (!table || !tracking) return decode;
  const keys = tracking.extraColumns(value).map((column) => layout.add(column, "stored"));
  return (row, run) =>
    tracking.adopt(
      run,
      table,
      decode(row, run) as object,
      keys.map((key) => row[key]),
      included,
    );
}

function firstDecoder(value: Composite, name: string, layout: Layout): Decoder {
  const items = sequenceDecoder(value.firstOf!, name, layout);
  const absent = blankDecoder(value.presence ?? scalar("none", NULL), name, layout);
  return (row, run) => {
    const found = items(row, run) as unknown[];
    return found.length > 0 ? found[0] : absent(row, run);
  };
}

/** A function may take no more than 100 arguments. */
const MOST_ITEMS = 100;
const jsonArray = (items: readonly Sql[]): Sql => native("jsonArray", commaList(items));

/** A nested sequence travels as one JSON array, of an array for each of its rows. */
function sequenceDecoder(value: Sequence, name: string, layout: Layout): Decoder {
  const keyOf = value.key && decoderOf(value.key, "key", layout);
  const { json, decode, isChunked } = fold(value, (element, { call }) => {
    const inner = new Layout(layout.dialect, true, undefined, layout.tracking);
    const decodeItem = decoderOf(element, name, inner);
    const items = inner.columns.map((column) => column.sql);
    const chunks = Array.from({ length: Math.ceil(items.length / MOST_ITEMS) }, (_, index) =>
      jsonArray(items.slice(index * MOST_ITEMS, (index + 1) * MOST_ITEMS)),
    );
    const row = chunks.length === 1 ? chunks[0]! : jsonArray(chunks);
    const all = call(spelled("jsonRows"), [row], true);
    return { json: all, decode: decodeItem, isChunked: chunks.length > 1 };
  });
  const key = layout.add(json, name);
  return (row, run) => {
    const items = parsed(row[key]);
    for (let index = 0; index < items.length; index++) {
      const item = parsed(items[index]);
      items[index] = decode(isChunked ? item.flat() : item, run);
    }
    return keyOf ? toGroup(keyOf(row, run), items) : value.isSet ? new Set(items) : items;
  };
}

/** JSON may turn into text when it passes through a subquery, and an array of no rows may be NULL. */
function parsed(array: unknown): unknown[] {
  return typeof array === "string" ? JSON.parse(array) : ((array as unknown[] | null) ?? []);
}

function groupToJson(this: unknown[] & { key: unknown }): unknown {
  return { key: this.key, items: [...this] };
}

function toGroup(key: unknown, items: unknown[]): unknown[] {
  return Object.defineProperty(Object.assign(items, { key }), "toJSON", { value: groupToJson });
}
