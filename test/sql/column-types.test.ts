import { describe, expect, test } from "vitest";
import { linq } from "../../runtime/index.js";
import { connectModel } from "../../sql/index.js";
import { dialects, server, useDatabase } from "./databases.js";

const BIG = 9007199254740993n;

describe.each(dialects)("%s", (dialect) => {
  const isSqlite = dialect === "sqlite";
  // SQLite has no decimals, and keeps a long one as a float.
  const exact = isSqlite ? "1234567890123456789" : "12345678901234567890.0123456789";
  const db = useDatabase(
    dialect,
    `create table things (id integer primary key, flag boolean, day date, at timestamp, big bigint, price numeric(10, 2),
       exact numeric(30, 10), ratio double precision, data ${isSqlite ? "blob" : "bytea"}, doc json);
     insert into things values
       (1, true, '2024-03-10', '2024-03-10 02:30:00.123', ${BIG}, 19.99, ${exact}, 0.30000000000000004,
         ${isSqlite ? "x'00ff'" : "'\\x00ff'"}, '{"a": [1]}'),
       (2, null, null, null, null, null, null, null, null, null),
       (3, false, '1969-12-31', '1969-12-31 23:59:59', -1, 0.01, 1, 1e-300, ${isSqlite ? "x''" : "''"}, '"text"');`,
  );
  const first = {
    id: 1,
    flag: true,
    day: new Date("2024-03-10T00:00:00Z"),
    at: new Date("2024-03-10T02:30:00.123Z"),
    big: BIG,
    price: 19.99,
    exact,
    ratio: 0.30000000000000004,
    data: Buffer.from([0, 255]),
    doc: { a: [1] },
  };
  const nulls = { ...Object.fromEntries(Object.keys(first).map((name) => [name, null])), id: 2 };
  const two = () => linq.sql`from t in ${db.things} where t.id <= 2 orderby t.id select t`;

  test("values arrive as their declared types", async () =>
    expect(await two().toArray()).toStrictEqual([first, nulls]));

  test("at any depth, and by any route", async () => {
    const deep = linq.sql`from x in ${db.things} where x.id === 1 select from y in ${two()} where y.id === 1 select { all: ${two()} }`;
    expect(await deep.single()).toStrictEqual([{ all: [first, nulls] }]);
    const lateral = linq.sql`from x in ${two()} from t in (from y in ${db.things} where y.id === x.id select y).take(1) select t`;
    expect(await lateral.toArray()).toStrictEqual([first, nulls]);
    expect(await two().union(two()).toArray()).toStrictEqual([first, nulls]);
    expect(await linq.sql`from t in ${two()} group t by t into g select g.key`.toArray()).toStrictEqual([first, nulls]);
  });

  test.each(["flag", "day", "at", "big", "price", "exact", "ratio", "data"])(
    "a fetched %s finds its row again",
    async (name) => {
      expect(await linq.sql`from t in ${db.things} where t[${name}] === ${first[name]} select t.id`.toArray()).toEqual([
        1,
      ]);
      expect(
        await linq.sql`from t in ${db.things} where ${[first[name]]}.includes(t[${name}]) select t.id`.toArray(),
      ).toEqual([1]);
    },
  );

  test("big integers and decimals keep their digits in calculations", async () => {
    expect(
      await linq.sql`from t in ${db.things} where t.big > ${BIG - 1n} select [t.big + 2n, t.big / 2n, -t.big % 10n, BigInt(t.id)]`.single(),
    ).toEqual([BIG + 2n, BIG / 2n, -3n, 1n]);
    expect(await linq.sql`from t in ${db.things} select t.big`.sum()).toBe(BIG - 1n);
    expect(await linq.sql`from t in ${db.things} select t.exact`.max()).toBe(exact);
    expect(await linq.sql`from t in ${db.things} select t.price`.sum()).toBe(20);
    expect(
      await linq.sql`from t in ${db.things} where t.id === 3 && t.exact < 2 select Number(t.exact) + t.price`.single(),
    ).toBe(1.01);
  });

  test("digits that a number cannot hold are an error", async () => {
    await expect(linq.sql`from t in ${db.things} select { n: t.id + 9007199254740991 }`.toArray()).rejects.toThrow(
      /'n' holds .* more digits/,
    );
    await expect(linq.sql`from t in ${db.things} where t.big === ${2n ** 64n} select t`.toArray()).rejects.toThrow(
      /beyond the 64 bits/,
    );
    await expect(linq.sql`from t in ${db.things} select t.exact + 1`.toArray()).rejects.toThrow(
      /would join its digits/,
    );
  });

  test("a DATE is compared as midnight UTC", async () => {
    const noon = new Date("2024-03-10T12:00Z");
    const found = linq.sql`from t in ${db.things} where t.id === 1 select [t.day < ${noon}, t.day >= ${noon}, t.day === ${noon}, t.day < t.at, t.day < ${new Date(8e15)}]`;
    expect(await found.single()).toEqual([true, false, false, true, true]);
  });
});

describe("SQLite's loose columns", () => {
  const db = useDatabase(
    "sqlite",
    `create table events (id integer primary key, day date, at datetime, seconds datetime, millis timestamp, name text collate nocase, n integer, flag boolean);
     insert into events values
       (1, '2024-01-02T00:00:00.000Z', '2024-01-01 23:00:00-02:00', 1704157200, 1704157200000, 'Ada', 1, 1),
       (2, '2024-01-02', '2024-01-02T00:30:00Z', 1704155400, 1704155400000, 'ADA', ${BIG}, 'yes'),
       (3, '2024-01-03', '2024-01-03', null, null, 'b', 'three', 0);
     create view totals as select name, count(*) as how_many, max(name) as last from events group by name;`,
  );
  const one = new Date("2024-01-02T01:00Z");

  test("dates in any text or Unix form are read, compared and sorted by instant", async () => {
    expect(
      await linq.sql`from e in ${db.events} where e.at === ${one} && e.seconds === ${one} && e.millis >= ${one} select [e.at, e.seconds, e.millis, e.seconds.getUTCHours()]`.toArray(),
    ).toEqual([[one, one, one, 1]]);
    expect(await linq.sql`from e in ${db.events} orderby e.at select e.id`.toArray()).toEqual([2, 1, 3]);
    expect(await linq.sql`from e in ${db.events} where e.day === ${new Date("2024-01-02")} select e.id`.count()).toBe(
      2,
    );
    expect(await linq.sql`from e in ${db.events} select e.day`.distinct().count()).toBe(2);
  });

  test("NOCASE does not make strings equal", async () => {
    expect(
      await linq.sql`from e in ${db.events} where e.name === "ADA" || ${["B"]}.includes(e.name) select e.id`.toArray(),
    ).toEqual([2]);
    expect(await linq.sql`from e in ${db.events} select e.name`.distinct().count()).toBe(3);
  });

  test("a value that is not of its column's type is an error", async () => {
    await expect(linq.sql`from e in ${db.events} where e.id === 2 select { n: e.n }`.single()).rejects.toThrow(
      /'n' holds about .*"bigint"/,
    );
    await expect(linq.sql`from e in ${db.events} where e.id === 3 select { n: e.n }`.single()).rejects.toThrow(
      `'n' holds "three", which is not a number.`,
    );
    await expect(linq.sql`from e in ${db.events} select { flag: e.flag }`.toArray()).rejects.toThrow(
      /'flag' holds "yes"/,
    );
  });

  test("a view's computed columns are typed by their values", async () =>
    expect(await linq.sql`from t in ${db.totals} where t.howMany / 4 === 0.25 select t.last.length`.toArray()).toEqual([
      1,
    ]));
});

describe.runIf(server)("PostgreSQL's own types", () => {
  const id = "0b0e4c1e-7a53-4f0e-9d55-2f3f1b9a6c01";
  const db = useDatabase(
    "postgres",
    `create type mood as enum ('sad', 'happy');
     create domain percent as numeric(5, 2);
     create table items (id uuid primary key, code char(5), mood mood, share percent, weight real, at timestamptz, tags text[], span interval, any_size numeric);
     insert into items values
       ('${id}', 'AB', 'sad', 12.5, 0.1, '2024-01-01 00:00:00.123999+00', '{a,b}', '1 day', 1.0 / 3),
       (gen_random_uuid(), 'ABCDE', 'happy', null, null, 'infinity', null, null, null);`,
  );
  const count = (name, value) =>
    linq.sql`from i in ${db.items} where i[${name}] === ${value} && ${[value]}.includes(i[${name}]) select i`.count();

  test("arrive as declared, and find their row again", async () => {
    const row = await linq.sql`from i in ${db.items} where i.mood === "sad" select i`.single();
    const at = new Date("2024-01-01T00:00:00.123Z");
    expect(row).toEqual({
      id,
      code: "AB",
      mood: "sad",
      share: 12.5,
      weight: 0.1,
      at,
      tags: ["a", "b"],
      span: "1 day",
      anySize: "0.33333333333333333333",
    });
    for (const [name, value] of Object.entries(row).filter(([name]) => name !== "tags"))
      expect([name, await count(name, value)]).toEqual([name, 1]);
  });

  test("a string that is no value of the type matches nothing", async () =>
    expect([
      await count("id", "nonsense"),
      await count("id", id.toUpperCase()),
      await count("mood", "glad"),
      await count("code", "AB "),
    ]).toEqual([0, 0, 0, 0]));

  test("are strings to the query", async () =>
    expect(
      await linq.sql`from i in ${db.items} orderby i.mood select i.mood + i.code.length + i.id.includes("-")`.toArray(),
    ).toEqual(["happy5true", "sad2true"]));

  test("an array is a sequence", async () => {
    const facts = linq.sql`from i in ${db.items} orderby i.code select [i.tags?.length, i.tags?.includes("b"), i.tags?.[0], i.tags && i.tags.join("+")]`;
    expect(await facts.toArray()).toStrictEqual([
      [2, true, "a", "a+b"],
      [undefined, undefined, undefined, null],
    ]);
    expect(
      await linq.sql`from i in ${db.items} from tag in i.tags orderby tag descending select tag`.toArray(),
    ).toEqual(["b", "a"]);
  });

  test("a label that the model does not know yet is still found", async () => {
    const stale = structuredClone(db.model);
    stale.tables.items.columns.mood.values = ["sad"];
    const { items }: any = await connectModel(stale, db.kysely);
    expect(
      await linq.sql`from i in ${items} where i.mood === "happy" && ${["happy"]}.includes(i.mood) select i`.count(),
    ).toBe(1);
  });

  test("an endless time is an error", () => expect(db.items.toArray()).rejects.toThrow(/'at' holds Infinity/));
});
