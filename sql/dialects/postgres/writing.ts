import type { ColumnDefinition } from "../../model.js";
import { quoted } from "../names.js";
import { chunked, haveOneShape, type GivenRows, type Statement, type Tuple, type Writing } from "../writing.js";
import { dateText } from "./dates.js";

const MOST_PARAMETERS = 30_000;
/** Each column of these is one parameter. */
const MOST_ROWS = 10_000;
const EARLIEST = Date.parse("-004713-11-24T00:00:00Z");
const BITS: Readonly<Record<string, number>> = { int2: 16, int4: 32 };

const itemOf = (column: ColumnDefinition): ColumnDefinition => ({
  ...column,
  type: column.items!,
  declared: column.declared?.slice(0, -2),
});

/** PostgreSQL would round some of these values, or cut them short, without a word. */
function refusal(value: any, column: ColumnDefinition): string | undefined {
  const { type, declared = "", length, scale } = column;
  switch (type) {
    case "integer":
    case "bigint": {
      const limit = 2 ** ((BITS[declared] ?? 64) - 1);
      return value >= -limit && value < limit ? undefined : `can hold only integers from ${-limit} to ${limit - 1}`;
    }
    case "real": {
      const narrow = Math.fround(value);
      return narrow === value || (Number.isFinite(narrow) && narrow !== 0)
        ? undefined
        : "is beyond the range of a 'real'";
    }
    case "numeric":
    case "decimal":
      return length === undefined || scale === undefined ? undefined : digitsRefusal(value, length, scale);
    case "date":
    case "timestamp":
    case "timestamptz":
      if (value.getTime() < EARLIEST) return "can hold no date before 4713 BC";
      if (value.getTime() % 10 ** (3 - (scale ?? 3)) === 0) return undefined;
      return `holds ${scale === 0 ? "whole seconds" : `seconds to ${scale} places`}, so round the date first`;
    case "json":
      return declared === "jsonb" && /(?<!\\)(\\\\)*\\u(0000|d[89a-f])/.test(JSON.stringify(value))
        ? "cannot hold a NUL character or half of a surrogate pair"
        : undefined;
    case "array": {
      const items = column.items === "json" ? value : value.flat(Infinity);
      const item = itemOf(column);
      return items.map((it: unknown) => (it === null ? undefined : refusal(it, item))).find(Boolean);
    }
    default:
      if (typeof value !== "string") return undefined;
      if (value.includes("\0")) return "cannot hold a NUL character";
      if (type === "char" && value.endsWith(" ")) return "cannot keep spaces at its end";
      return length !== undefined && value.length > length && Array.from(value).length > length
        ? `can hold at most ${length} characters`
        : undefined;
  }
}

function digitsRefusal(value: number | string, length: number, scale: number): string | undefined {
  let text = String(value);
  if (typeof value === "number") {
    // What a calculation in floats leaves beyond 15 digits is no digit of the user's, as in 0.1 + 0.2.
    const rounded = value.toFixed(Math.min(scale, 100));
    const isNoise = Math.abs(Number(rounded) - value) <= Math.max(Math.abs(value) * 1e-14, 10 ** -(scale + 7));
    text = Math.abs(value) >= 1e21 ? String(BigInt(value)) : isNoise ? rounded : `${rounded}${scale ? "" : "."}1`;
  }
  const [, before = "", after = ""] = /^[+-]?0*(\d*)\.?(\d*?)0*$/.exec(text) ?? [];
  if (after.length > scale) return `holds ${scale} digits after the point, so round the value first`;
  return before.length > Math.max(0, length - scale)
    ? `can hold at most ${length - scale} digits before the point`
    : undefined;
}

function encoder(column: ColumnDefinition): (value: any) => unknown {
  switch (column.type) {
    case "date":
    case "timestamp":
    case "timestamptz":
      return dateText;
    case "json":
      return (value) => JSON.stringify(value);
    case "bytes":
      return (bytes: Uint8Array) => `\\x${Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("hex")}`;
    case "array": {
      const encode = encoder(itemOf(column));
      const item = (value: unknown): string =>
        value === null
          ? "NULL"
          : Array.isArray(value) && column.items !== "json"
            ? list(value)
            : `"${String(encode(value)).replace(/["\\]/g, "\\$&")}"`;
      const list = (items: readonly unknown[]): string =>
        `{${items.map(item).join(column.declared === "box[]" ? ";" : ",")}}`;
      return list;
    }
    default:
      return (value) => value;
  }
}

function given(columns: readonly ColumnDefinition[], rows: readonly Tuple[]): GivenRows {
  // `unnest` would take an array of arrays apart altogether, and some types have no array.
  const isText = ({ type }: ColumnDefinition): boolean => type === "array" || type === "other";
  const arrays = columns.map((column, index) => `$${index + 1}::${isText(column) ? "text" : column.declared}[]`);
  const names = columns.map((_, index) => `"c${index}"`);
  return {
    source: `unnest(${arrays.join(", ")}) with ordinality as "given" (${names.join(", ")}, "position")`,
    values: columns.map((column, index) => `"given".${names[index]}${isText(column) ? `::${column.declared}` : ""}`),
    position: '"given"."position"',
    parameters: columns.map((_, index) => rows.map((row) => row[index])),
  };
}

function inserts(table: string, columns: readonly ColumnDefinition[], rows: readonly Tuple[]): Statement[] {
  if (columns.length === 0)
    return [{ sql: `insert into ${table} select from generate_series(1, $1)`, parameters: [rows.length] }];
  const start = `insert into ${table} (${columns.map(({ name }) => quoted(name)).join(", ")})`;
  if (rows.length > 1 && rows.every((row) => haveOneShape(row, rows[0]!))) {
    return chunked(rows, MOST_ROWS).map((chunk) => {
      const { source, values, parameters } = given(columns, chunk);
      return { sql: `${start} select ${values.join(", ")} from ${source}`, parameters };
    });
  }
  return chunked(rows, Math.floor(MOST_PARAMETERS / columns.length)).map((chunk) => {
    const parameters: unknown[] = [];
    const mark = (value: unknown): string => (value === undefined ? "default" : `$${parameters.push(value)}`);
    return { sql: `${start} values ${chunk.map((row) => `(${row.map(mark).join(", ")})`).join(", ")}`, parameters };
  });
}

export const writing: Writing = {
  refusal,
  encoder,
  resent(value, { type, items, declared }) {
    if (value === null || type === "json") return value === null ? null : JSON.stringify(value);
    if (items === "json") return (value as unknown[]).map((item) => JSON.stringify(item));
    const { x, y, radius } = value as Record<string, number>;
    return declared === "point" ? `(${x},${y})` : declared === "circle" ? `<(${x},${y}),${radius}>` : value;
  },
  inserts,
  mostRows: () => MOST_ROWS,
  given,

  matches: ({ type }, stored, value) =>
    type.startsWith("timestamp")
      ? `${stored} >= ${value} and ${stored} < ${value} + interval '1 millisecond'`
      : `${stored} = ${value}`,

  deleteMatching: (table, _, { source }, condition) => `delete from ${table} as "t" using ${source} where ${condition}`,

  rowAddress: ["tableoid", "ctid"],
  locking: {
    // The weaker lock lets others go on adding children to the row.
    clause: (alias) => `for no key update of ${alias}`,
    // Once another writer has changed the row, the statement has its new address, and the subquery still the old one.
    isUnchanged: (table, alias) =>
      `exists (select from ${table} as "before" where "before".ctid = ${alias}.ctid and "before".tableoid = ${alias}.tableoid)`,
  },
  cast: ({ declared }) => `cast($0 as ${declared})`,

  // In two steps, since a float cannot count the microseconds of a distant date.
  storedDate: ({ type }) =>
    `(timestamp 'epoch' + trunc($0 / 86400000) * interval '1 day' + (cast($0 as bigint) % 86400000) * interval '1 millisecond')${
      type === "timestamptz" ? " at time zone 'UTC'" : ""
    }`,

  hasFraction: "$0 <> trunc($0)",
  failure: (text) => `cast(concat('${text}', left(cast($0 as text), 0)) as integer) = 0`,
};
