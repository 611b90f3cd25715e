import type { ColumnForms, Storage } from "../dialect.js";

const AS_TEXT = "cast($0 as text)";
const NORMAL_TIME = "strftime('%Y-%m-%d %H:%M:%f', $0)";
const TIMESTAMP: ColumnForms = {
  read: "round(unixepoch($0, 'subsec') * 1000)",
  key: NORMAL_TIME,
  order: NORMAL_TIME,
  moment: "$0",
};
const DAY = "substr($0, 1, 10)";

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
    unixSeconds: { read: "round($0 * 1000.0)", key: "$0", order: "$0" },
    json: { read: AS_TEXT },
    array: { key: "$0" },
  },
  selectsStoredDates: true,

  encoding(type, inJson) {
    // As text, since a driver's own setting may round it.
    if (type === "bigint") return { template: AS_TEXT };
    // Older releases write 15 digits of a float, except in `quote`.
    if (type === "decimal") return { template: "case typeof($0) when 'real' then quote($0) else cast($0 as text) end" };
    if (inJson && type === "bytes") return { template: "iif($0 is null, null, hex($0))", spelling: "hex" };
    if (inJson && (type === "float" || type === "numeric"))
      return { template: "nullif(quote($0), 'NULL')", spelling: "quoted" };
    return undefined;
  },

  dateBound(type, side) {
    if (type === "unixSeconds") return `$0 ${side} $3`;
    // Text may have any format and offset, so it only narrows the search down to days.
    return type === "date" ? `$0 ${side} $5` : `$0 ${side} $6 and $1 ${side} $2`;
  },

  boolean: Number,
  collection: (value) => JSON.stringify(value instanceof Set ? [...value] : value),
  raw: (value) => (typeof value === "boolean" ? Number(value) : value),
  infinityInJson: (value) => `${Math.sign(value)}e999`,
  parameter: (type) => (type === "decimal" ? "cast($0 as numeric)" : "$0"),
  listField: (type, index) => `${type === "bytes" ? "unhex" : ""}($0 ->> ${index})`,
  listItem: () => "$0",

  inList(type) {
    const item = type === "bytes" ? 'unhex("value")' : type === "decimal" ? 'cast("value" as numeric)' : '"value"';
    return `$0 in (select ${item} from json_each($1))`;
  },
};
