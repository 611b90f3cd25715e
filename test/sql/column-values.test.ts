// Every type of column, with awkward values, under each operation that its values allow. Memory has the fetched rows.
import fc from "fast-check";
import { beforeAll, describe, expect, test } from "vitest";
import { linq } from "../../runtime/index.js";
import { COLUMN_TYPES } from "../../sql/model.js";
import { dialects, useDatabase } from "./databases.js";
import { comparable, evaluate } from "./library.js";

const TEXTS = [
  "''",
  "'a'",
  "'A'",
  "'a b,c'",
  "' 12 '",
  "'1e3'",
  "'0x1f'",
  "'-.5'",
  "'1e999'",
  "'null'",
  `'"\\''%_'`,
  "'é'",
];
const FLOATS = ["0", "0.1", "-2.5", "1.005", "0.0005", "-0.001", "2.5", "800", "1e-7", "123456.789"];
const TIMES = [
  "'1969-12-31 23:59:59.999'",
  "'2024-02-29 12:00:00'",
  "'2024-02-29T11:00:00'",
  "'2024-02-29T12:00:00.0001'",
  "'0999-01-01 00:00'",
  "'2024-03-01'",
];
const DOCUMENTS = ["null", '"a"', '"12"', '""', "0", "1.0", "1", "-2.5", "true", "false"]
  .map((value) => `'{"a": ${value}, "b": {"c \\"\\\\": [${value}, 2]}}'`)
  .concat(
    [`'{"a": "\\u0061", "b": [{"length": 3}]}'`, "'{}'", "'[1, null]'", "'null'", `'"text"'`, "5"].map((text) =>
      text === "5" ? "'5'" : text,
    ),
  );

/** The name, the family of operations, the type in SQLite and in PostgreSQL, and the stored values. */
const COLUMNS: [string, string, string | undefined, string | undefined, string[]][] = [
  ["whole", "number", "integer", "integer", ["0", "1", "-1", "2147483647", "-2147483648", "7"]],
  ["float", "number", "double", "float8", FLOATS],
  ["real", "number", undefined, "real", ["0", "0.1", "-2.5", "16777216"]],
  ["price", "number", "numeric(10, 2)", "numeric(10, 2)", ["0", "0.99", "-2.50", "1", "1000.10"]],
  ["big", "bigint", "bigint", "bigint", ["0", "-1", "9007199254740993", "9007199254740992", "-9223372036854775807"]],
  ["exact", "key", "numeric(30, 2)", "numeric(30, 2)", ["1234567890123456789", "1234567890123456788", "-1.5"]],
  ["flag", "ordered", "boolean", "boolean", ["true", "false"]],
  ["text", "string", "text", "text", TEXTS],
  ["code", "string", undefined, "char(6)", TEXTS],
  ["blind", "caseless", "text collate nocase", "text collate blind", TEXTS],
  [
    "guid",
    "string",
    undefined,
    "uuid",
    ["'00000000-0000-0000-0000-000000000000'", "'A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11'"],
  ],
  ["mood", "string", undefined, "mood", ["'sad'", "'happy'", "''"]],
  ["span", "string", undefined, "interval", ["'1 day'", "'24 hours'"]],
  ["day", "date", "date", "date", ["'1969-12-31'", "'2024-02-29'", "'0999-01-01'", "'2024-03-01'"]],
  ["time", "date", "datetime", "timestamp", TIMES],
  [
    "zoned",
    "date",
    "timestamptz",
    "timestamptz",
    [...TIMES, "'2024-03-01 01:00:00+13:00'", "'2024-02-28 23:30:00-12:00'"],
  ],
  ["seconds", "date", "datetime", undefined, ["1709208000", "0", "-1", "1709208001"]],
  ["millis", "date", "datetime", undefined, ["1709208000001", "0", "-1", "1709208000000"]],
  ["doc", "json", "json", "json", DOCUMENTS],
  ["binary", "json", undefined, "jsonb", DOCUMENTS],
  ["tags", "array", undefined, "mood[]", ["'{}'", "'{sad,sad}'", "'{happy,null}'"]],
  ["counts", "array", undefined, "numeric(5, 1)[]", ["'{}'", "'{1.5,-2,1.5}'", "'{null}'"]],
  ["data", "bytes", "blob", undefined, ["x''", "x'00'", "x'00ff'"]],
  ["bytes", "bytes", undefined, "bytea", ["''", "'\\x00'", "'\\x00ff'"]],
  ["loose", "any", "", undefined, ["null"]],
];

/** `@` is the column, `$0` a value that it holds, and `$1` a list of them. */
const ANY = ["@", "@ === null", "@ != null", "(t.id % 2 ? @ : null)"];
const KEY = [...ANY, "@ === $0", "@ !== $0", "$1.includes(@)", "typeof @", "!@"];
const ORDERED = [...KEY, "@ ?? $0", "@ !== null && $0 !== null && @ < $0", "@ !== null && $0 !== null && @ >= $0"];
const TEXT = [
  "@?.length",
  "@?.lastIndexOf('a')",
  "@?.lastIndexOf('')",
  "@?.split(' ')[1]",
  "@?.split('').length",
  "@?.split(',').at(-1)",
  "Number(@)",
  "@ * 2",
  "@?.includes('A')",
  "@?.toUpperCase() === @",
  "({ a: 1, null: 2 })[@]",
  "new Map([['a', { n: 1 }], [null, { n: 2 }]]).get(@)?.n",
];
const EXPRESSIONS = {
  any: ANY,
  bytes: ANY,
  key: [...KEY, "@ ?? '0'"],
  ordered: ORDERED,
  bigint: [...ORDERED, "String(@)"],
  number: [
    ...ORDERED,
    "@ < $0",
    "@ * 3 + 1",
    "@ / 4",
    "@?.toFixed(2)",
    "@?.toFixed(3)",
    "@?.toFixed()",
    "Math.exp(-@)",
    "@ ** 2",
    "Math.max(@, 0.5)",
    "Math.round(@)",
    "['x', 'y'][@]",
    "(@ / 0 * 0 === 1 ? 0 : @ % 0).toFixed(1)",
  ],
  string: [...ORDERED, ...TEXT],
  caseless: [...KEY, ...TEXT],
  date: [
    ...ANY,
    "@ !== null && $0 !== null && @ < $0",
    "@ !== null && $0 !== null && @ >= $0",
    "@ !== null && $0 !== null && @ <= $0",
    "@?.getTime()",
    "@?.getUTCDay()",
    "@?.toISOString()",
    "@ && new Date(Date.UTC(@.getUTCFullYear(), @.getUTCMonth(), 1))",
    "Date.UTC(t.id, @?.getUTCMonth() - 14, 40, 1.5)",
  ],
  array: [
    ...ANY,
    "@?.length",
    "@?.[0]",
    "@?.includes($0?.[0])",
    "new Set(@ ?? []).size",
    "@?.indexOf($0?.[0])",
    "[...(@ ?? [])].length",
  ],
  json: [
    ...ANY,
    "@?.a",
    "@?.b?.['c \"\\\\']?.[0]",
    "@?.a === 1",
    "@?.a !== 'a'",
    "@?.a === false",
    "@?.a === undefined",
    "@?.a === @?.b?.['c \"\\\\']?.[0]",
    "@?.a > 0",
    "@?.a <= '2'",
    "!@?.a",
    "typeof @?.a",
    "@?.a ?? 7",
    "(@?.a ?? 0) * 2",
    "@?.a + 1",
    "'' + @?.a",
    "@?.length",
    "@?.[0]",
    "@?.b?.[0]?.length",
    "[1, 'a', null].includes(@?.a)",
    "$1.map(doc => doc?.a).includes(@?.a)",
    "Array.isArray(@?.b)",
    "Number.isInteger(@?.a)",
    "typeof @?.a === 'string' && @.a.toUpperCase().includes('A')",
    "@?.b?.['c \"\\\\']?.includes(1)",
    "@?.b?.['c \"\\\\']?.filter(n => n > 1).length",
    "@?.b?.['c \"\\\\'] && Math.max(...@.b['c \"\\\\'])",
  ],
};

const isPlain = (value) => typeof value !== "object" || value === null || value instanceof Date;
const SHAPES: [string, (values: unknown[], family: string, expression: string) => boolean][] = [
  ["from t in $2 orderby t.id select #", () => true],
  ["from t in $2 where # orderby t.id select t.id", (_, family) => family !== "any"],
  ["from x in $2 where x.id === 1 select from t in $2 orderby t.id select { v: # }", () => true],
  ["from t in $2 orderby t.id group t.id by #", (values) => values.every(isPlain)],
  [
    "from t in $2 group t by t.id % 2 into g orderby g.key select g.select(t => #).distinct().count()",
    (values) => values.every(isPlain),
  ],
  [
    "from t in $2 orderby # descending, t.id select t.id take 9",
    (values, family) => values.every(isPlain) && family !== "caseless" && family !== "key",
  ],
  [
    "from t in $2 orderby #, t.id descending select t.id skip 2 take 5",
    (values, family) => values.every(isPlain) && family !== "caseless" && family !== "key",
  ],
];

const ROWS = 18;
const numRuns = Number(process.env.LINQUA_SQL_RUNS ?? 500);
const seen = new Set<string>();

describe.each(dialects)("%s", (dialect) => {
  const columns = COLUMNS.map(([name, family, sqlite, postgres, values]) => ({
    name,
    family,
    values,
    type: dialect === "sqlite" ? sqlite : postgres,
  })).filter(({ type }) => type !== undefined);
  const rows = Array.from({ length: ROWS }, (_, row) => [
    row + 1,
    ...columns.map(({ values }) => values[row % (values.length + 1)] ?? "null"),
  ]);
  const db = useDatabase(
    dialect,
    `${dialect === "sqlite" ? "" : "create type mood as enum ('sad', 'happy', ''); create collation blind (provider = icu, locale = 'und-u-ks-level2', deterministic = false);"}
     create table things (id integer primary key, ${columns.map(({ name, type }) => `"${name}" ${type}`)});
     insert into things values ${rows.map((row) => `(${row})`)};`,
  );
  let fetched;
  beforeAll(async () => {
    fetched = await db.things.orderBy((t) => t.id).toArray();
    for (const { type } of Object.values<any>(db.model.tables.things.columns)) seen.add(type);
  });

  test("a generated query gives what memory gives", () => {
    const cases = columns.flatMap(({ name, family }) =>
      EXPRESSIONS[family].map((text) => ({ name, family, expression: `(${text.replaceAll("@", `t.${name}`)})` })),
    );
    const picks = fc.array(fc.nat(ROWS - 1), { minLength: 1, maxLength: 4 });
    const property = fc.asyncProperty(
      fc.constantFrom(...cases),
      fc.constantFrom(...SHAPES),
      picks,
      async ({ name, family, expression }, [shape, allows], picked) => {
        const values = picked.map((row) => fetched[row][name]);
        const run = (tag, text, table) =>
          evaluate(
            tag,
            text.replace("#", () => expression),
            {},
            [values[0], values, table],
          ).toArray();
        fc.pre(allows(run(linq, SHAPES[0][0], fetched), family, expression));
        expect(plain(await run(linq.sql, shape, db.things))).toStrictEqual(plain(run(linq, shape, fetched)));
      },
    );
    return fc.assert(property, { seed: 20261221, numRuns, endOnFailure: true, unbiased: true });
  });
});

const plain = (rows) => comparable(rows, true);

test.runIf(dialects.length > 1)("those are all the types", () =>
  expect([...seen].sort()).toEqual([...COLUMN_TYPES].sort()),
);
