import { readFileSync } from "node:fs";
import { transform } from "sucrase";
import { describe, expect, test } from "vitest";
import * as linqua from "../../runtime/index.js";
import { dialects, useDatabase } from "../sql/databases.js";

const { from, fromAsync, linq, PageError, range, toPage } = linqua;

const NAMES = ["Green tea", "tea", "Tea 100%", null, "a_b", "it's"];
const products = range(1, 45)
  .select((id) => ({
    id,
    name: NAMES[id % 6],
    size: id % 7 === 0 ? null : id % 4,
    price: (id % 5) * 2.5,
    active: id % 3 === 0,
    added: new Date(Date.UTC(2025, 0, 1 + (id % 9), 12)),
  }))
  .toArray();
const OPTIONS = {
  sort: ["id", "name", "size", "price"],
  filter: { id: "bigint", name: "string", size: "number", price: "number", active: "boolean", added: "date" },
};

const ids = (rows) => rows.map(({ id }) => id);
const quote = (value) =>
  value instanceof Date || typeof value === "string"
    ? `'${(value.toJSON?.() ?? value).replaceAll("'", "''")}'`
    : String(value);
const script = (dialect) => `
  create table products (id integer primary key, name text, size integer, price numeric(8, 2) not null,
    active boolean not null, added ${dialect === "sqlite" ? "datetime" : "timestamptz"} not null);
  insert into products values ${products.toReversed().map((row) => `(${Object.values(row).map(quote)})`)};`;

describe.each(["Query", "AsyncQuery", ...dialects])("over %s", (kind) => {
  const db = dialects.includes(kind) ? useDatabase(kind, script(kind)) : undefined;
  // In memory the source can be read only once.
  const source = () => db?.products ?? (kind === "Query" ? from : fromAsync)(products.values());
  const page = (text, options = {}) => toPage(source(), new URLSearchParams(text), { ...OPTIONS, ...options });

  test.each([
    ["", {}, { page: 1, size: 20, pages: 3, first: 1, length: 20 }],
    ["page=3", {}, { page: 3, size: 20, pages: 3, first: 41, length: 5 }],
    ["page=9007199254740991&sort=id", {}, { page: 2 ** 53 - 1, size: 20, pages: 3, first: undefined, length: 0 }],
    ["page=&size=&sort=&name=&price.gt=", {}, { page: 1, size: 20, pages: 3, first: 1, length: 20 }],
    ["size=5000", {}, { page: 1, size: 200, pages: 1, first: 1, length: 45 }],
    ["page=2", { defaultSize: 7 }, { page: 2, size: 7, pages: 7, first: 8, length: 7 }],
    ["", { maxSize: 9 }, { page: 1, size: 9, pages: 5, first: 1, length: 9 }],
  ])("?%s with %j", async (text, options, expected) => {
    const { rows, ...rest } = await page(text, options);
    expect({ ...rest, first: rows[0]?.id, length: rows.length }).toEqual({ ...expected, total: 45 });
  });

  test.each([
    ["size.eq=0", (p) => p.size === 0],
    ["size.ne=0", (p) => p.size !== 0],
    ["size.lt=2", (p) => p.size !== null && p.size < 2],
    ["size.gte=0&size.lte=1.5", (p) => p.size === 0 || p.size === 1],
    ["size.gt=1e30", () => false],
    ["size.eq=1.5", () => false],
    ["price=2.5", (p) => p.price === 2.5],
    ["price.gt=7.5&active=true", (p) => p.price === 10 && p.active],
    ["active.ne=true", (p) => !p.active],
    ["id.gt=40&id.lt=9223372036854775807", (p) => p.id > 40],
    ["name=it's", (p) => p.name === "it's"],
    ["name.gt=b", (p) => p.name === "tea" || p.name === "it's"],
    ["name.contains=tea", (p) => p.name?.includes("tea")],
    ["name.contains=%25", (p) => p.name === "Tea 100%"],
    ["name.contains=_", (p) => p.name === "a_b"],
    ["name.contains=ul", () => false],
    ["name.startsWith=tea", (p) => p.name === "tea"],
    ["added.lt=2025-01-03", (p) => p.id % 9 < 2],
    ["added=2025-01-01T13:00+01:00", (p) => p.id % 9 === 0],
  ])("filters by %s", async (text, test) => {
    const { rows, total, pages } = await page(`${text}&size=50`);
    const expected = ids(products.filter(test));
    expect([ids(rows), total, pages]).toEqual([expected, expected.length, Math.sign(expected.length)]);
  });

  test("pages of a sort with ties share and skip no row", async () => {
    const seen = [];
    for (let number = 1; number <= 7; number++)
      seen.push(...(await page(`sort=-price,+size,price&size=7&page=${number}`)).rows);
    expect(ids(seen)).toEqual(ids(products.toSorted((a, b) => b.price - a.price || (a.size ?? -1) - (b.size ?? -1))));
  });

  test("the query's own order settles ties", async () => {
    const tag = db ? linq.sql : kind === "Query" ? linq : linq.async;
    const query = tag`from p in ${source()} orderby p.id descending select { id: p.id, odd: p.id % 2 }`;
    expect(
      ids((await toPage(query, "sort=odd&size=3&id.lt=40", { sort: ["odd"], filter: { id: "number" } })).rows),
    ).toEqual([38, 36, 34]);
  });
});

test.each([
  ["page=0", "page"],
  ["page=-1", "page"],
  ["page=1.5", "page"],
  ["page=99999999999999999999", "page"],
  ["page=1&page=2", "page"],
  ["size=0", "size"],
  ["size=ten", "size"],
  ["sort=added", "sort"],
  ["sort=id,", "sort"],
  ["sort=constructor", "sort"],
  ["secret=1", "secret"],
  ["__proto__=1", "__proto__"],
  ["toString.gt=1", "toString.gt"],
  ["price.like=1", "price.like"],
  ["price.contains=1", "price.contains"],
  ["active.gt=true", "active.gt"],
  ["price=0x10", "price"],
  ["price=%20", "price"],
  ["price.gt=1e999", "price.gt"],
  ["id=9223372036854775808", "id"],
  ["active=yes", "active"],
  ["added=2025-02-30", "added"],
  ["added=March", "added"],
  ["name=a%00", "name"],
  [{ name: { $ne: "" } }, "name"],
  [{ name: ["a", "b"] }, "name"],
])("%j is refused before a row is read", async (parameters, name) => {
  const unreadable = { [Symbol.iterator]: () => expect.unreachable() };
  const error = await toPage(unreadable, parameters, OPTIONS).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(PageError);
  expect(error).toMatchObject({ name: "PageError", parameter: name, message: expect.stringContaining(`'${name}'`) });
});

test("a framework's object of parameters serves too", async () => {
  const { rows } = await toPage(products, { page: 2, size: "2", sort: ["-id"], name: undefined }, OPTIONS);
  expect(ids(rows)).toEqual([43, 42]);
});

test.each([
  [products, "", { maxSize: 0 }, "'maxSize' of 'toPage'"],
  [products, "", { sort: "name" }, "'sort' of 'toPage'"],
  [products, "", { filter: { name: "text" } }, "The filter 'name'"],
  [products, new URL("http://localhost/?page=2"), {}, "'url.searchParams'"],
  [null, "", {}, "The source of 'toPage' is null"],
])("the program's own mistake %# is no PageError", async (query, parameters, options, message) => {
  const error = await toPage(query, parameters, options).catch((thrown) => thrown);
  expect([error instanceof PageError, error.message]).toEqual([false, expect.stringContaining(message)]);
});

test("the manual's handler gives what the manual says", async () => {
  const manual = readFileSync(new URL("../../docs/pages.md", import.meta.url), "utf8");
  const [, code, search, json] = /```ts\n([^]*?)```\s+`(.*?)`[^]*?```json\n(.*)/.exec(manual);
  const exports = {};
  new Function("exports", "require", transform(code, { transforms: ["typescript", "imports"] }).code)(
    exports,
    () => linqua,
  );
  expect(await (await exports.GET(new Request(`http://localhost/${search}`))).json()).toEqual(JSON.parse(json));
  expect((await exports.GET(new Request("http://localhost/?page=0"))).status).toBe(400);
});

test.each([
  ["added.gte=2025-01-02", [2]],
  ["added=2025-01-01", [1]],
  ["added.ne=2025-01-01", [2, 3]],
  ["size.eq=0", [1]],
  ["size.lt=20", [1, 2]],
  ["active=false", [2]],
])("cells that are text are read as their filter's type, in ?%s", async (text, expected) => {
  const rows = [
    { id: 1, added: "2025-01-01", size: "0", active: "true" },
    { id: 2, added: "2025-01-02T12:00:00.000Z", size: "3", active: "false" },
    { id: 3, added: "", size: "", active: "" },
  ];
  expect(ids((await toPage(rows, text, OPTIONS)).rows)).toEqual(expected);
});

test("a column of text is sorted and filtered as its type, and text that is not of it is an error", async () => {
  const rows = [
    { price: "10", paid: "TRUE", day: "2025-03-25" },
    { price: "9", paid: "true", day: "25/03/2025" },
    { price: "", paid: "false", day: "" },
  ];
  const options = { sort: ["price"], filter: { price: "number", paid: "boolean", day: "date" } };
  const prices = async (query, given = rows) => (await toPage(given, query, options)).rows.map((it) => it.price);
  expect(await prices("sort=price")).toEqual(["", "9", "10"]);
  expect(await prices("paid=true")).toEqual(["10", "9"]);
  expect(await prices("day=2025-03-25", rows.toSpliced(1, 1))).toEqual(["10"]);
  await expect(prices("day=2025-03-25")).rejects.toThrow(/column 'day' to hold a date.*25\/03\/2025/);
});
