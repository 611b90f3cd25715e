import type { ColumnForms, Storage } from "../dialect.js";
import { quoted } from "../names.js";

const AS_TEXT = "cast($0 as text)";
// Any column can hold a number, which would compare as less than every date. Numbers sort before text, and a bad path is
// the only error whose message a statement can choose.
const FAIL = "json_extract('{}', 'not a date: ' || $0)";
const IS_TEXT = `iif($0 < '', ${FAIL}, 1)`;
const TEXT = `iif($0 < '', ${FAIL}, $0)`;
const NOT_A_NUMBER = "json_extract('{}', 'not a Unix time: ' || $0)";
const NUMBER = `iif($0 >= '', ${NOT_A_NUMBER}, $0)`;
const NORMAL_TIME = `strftime('%Y-%m-%d %H:%M:%f', ${TEXT})`;
const TIMESTAMP: ColumnForms = {
  read: `round(unixepoch(${TEXT}, 'subsec') * 1000)`,
  key: NORMAL_TIME,
  order: NORMAL_TIME,
  moment: TEXT,
};
const DAY = `substr(${TEXT}, 1, 10)`;

export const storage: Storage = {
  columns: {
    real: { key: "$0", order: "$0" },
    char: { read: AS_TEXT, key: "$0", order: "$0" },
    caseless: { read: "$0 collate binary", order: "$0" },
    uuid: { read: AS_TEXT, key: "$0", order: "$0" },
    enum: { read: AS_TEXT, key: "$0" },
    other: { read: AS_TEXT },
    date: { read: `unixepoch(${DAY}) * 1000`, key: DAY, order: "$0", moment: DAY },
    timestamp: TIMESTAMP,
    timestamptz: TIMESTAMP,
    unixSeconds: { read: `round(${NUMBER} * 1000.0)`, key: "$0", order: "$0" },
    unixMilliseconds: { read: NUMBER, key: "$0", order: "$0" },
    json: { read: `nullif(${AS_TEXT}, 'null')` },
    array: { key: "$0" },
  },
  selectsStoredDates: true,

  // Only the row id is kept from being NULL by being the key.
  assume(column, { key = [], columns }) {
    const isRowId = key.length === 1 && column.type === "integer" && column.generated;
    return !isRowId && key.some((name) => columns[name] === column) ? { ...column, mayHoldNull: true } : column;
  },
  // A model of format 1 names no collation.
  asKey: ({ collation }, areStored) =>
    collation === undefined && areStored ? undefined : ` collate ${quoted(collation ?? "nocase")}`,
  arrayText: () => "$0",
  timeOrder: ({ format }) => (format === undefined || /\.\d{4}/.test(format) ? "roughly" : "likely"),
  nearTime: (descending) =>
    descending
      ? "$0 >= coalesce(date(substr($1, 1, 10), '-2 days'), '') or $0 < ''"
      : "$0 < coalesce(date(substr($1, 1, 10), '+3 days'), x'')",

  encoding(type, inJson) {
    // As text, since a driver's own setting may round it.
    if (type === "bigint") return { template: AS_TEXT };
    // Older releases write 15 digits of a float, except in `quote`.
    if (type === "decimal") return { template: "case typeof($0) when 'real' then quote($0) else cast($0 as text) end" };
    // Joining makes it plain text, which is quoted and not embedded.
    if (inJson && type === "json") return { template: "$0 || ''" };
    if (inJson && type === "bytes") return { template: "iif($0 is null, null, hex($0))", spelling: "hex" };
    if (inJson && (type === "float" || type === "numeric"))
      return { template: "nullif(quote($0), 'NULL')", spelling: "quoted" };
    return undefined;
  },

  dateBound({ type, format }, side) {
    if (type.startsWith("unix")) return `${NUMBER} is not null and $0 ${side} ${type === "unixSeconds" ? "$3" : "$2"}`;
    const day = type === "date" ? "$5" : "$6";
    // A search of an index would pass numbers by, and a column with no format may never have held anything else. As
    // a part of the bound, the check runs even if the search finds nothing.
    const range = `${IS_TEXT} and $0 ${side} ${side === ">=" && format === undefined ? `coalesce($7, ${day})` : day}`;
    // Text that is no date, such as '', sorts somewhere too.
    if (type === "date") return `${range} and $0 glob '????-??-??*'`;
    // Text may have any format and offset, so it only narrows the search down to days.
    return `${range} and $1 ${side} $2`;
  },
  anyDate: "$0 < x''",
  checkedDate: `iif($0 < '', ${FAIL}, null)`,
  boolean: Number,
  collection: (value) => JSON.stringify(value instanceof Set ? [...value] : value),
  raw: (value) => (typeof value === "boolean" ? Number(value) : value),
  infinityInJson: (value) => `${Math.sign(value)}e999`,
  parameter: (type) => (type === "decimal" ? "cast($0 as numeric)" : "$0"),
  listField: (type, index) => `${type === "bytes" ? "unhex" : ""}($0 ->> ${index})`,
  listItem: (type) =>
    type === "json"
      ? "case when $1 in ('true', 'false', 'null') then $1 when $1 in ('array', 'object') then $0 when $1 = 'text' then json_quote($0) else quote($0) end"
      : "$0",

  inList(type) {
    const item = type === "bytes" ? 'unhex("value")' : type === "decimal" ? 'cast("value" as numeric)' : '"value"';
    return `$0 in (select ${item} from json_each($1))`;
  },
};
