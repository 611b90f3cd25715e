// Schemas and values that make SQL differ from JavaScript, under models of both formats.
import { sql } from "kysely";
import { beforeAll, describe, expect, test } from "vitest";
import { linq } from "../../runtime/index.js";
import { connectModel } from "../../sql/index.js";
import { dialects, server, useDatabase } from "./databases.js";
import { inFormat1 } from "./format-1.js";

describe.each([1, 2])("format %i", (format) => {
  function useModel(dialect, script) {
    const scaffolded = useDatabase(dialect, script);
    const db: any = {};
    beforeAll(async () => {
      Object.assign(
        db,
        await connectModel(format === 1 ? inFormat1(scaffolded.model) : scaffolded.model, scaffolded.kysely),
      );
    });
    return db;
  }

  describe.each(dialects)("%s", (dialect) => {
    const isSqlite = dialect === "sqlite";
    const db = useModel(
      dialect,
      `${isSqlite ? "pragma foreign_keys = off;" : ""}
       create table users (id bigint primary key, name text not null);
       create table posts (id integer primary key, user_id bigint not null ${isSqlite ? "references users" : ""}, at timestamptz not null);
       create index posts_by_time on posts (at);
       insert into users values (1, 'Ann'), (2, 'Bo'), (9007199254740992, 'Big');
       insert into posts values (1, 1, '2024-01-01 00:00:00.123400+00:00'), (2, 7, '2024-01-01 00:00:00.123100+00:00'),
         (3, 2, '2024-01-01 00:00:00.123300+00:00'), (4, 2, '2023-01-01 00:00:00.000000+00:00'), (5, 1, '2024-01-01 00:00:00.124000+00:00');
       ${isSqlite ? "" : "alter table posts add foreign key (user_id) references users not valid;"}`,
    );

    test("a number finds a bigint, unless it has lost digits", async () => {
      const names = (id, ids) =>
        linq.sql`from u in ${db.users} where u.id === ${id} || ${ids}.includes(u.id) orderby u.id select u.name`.toArray();
      expect([await names(1, []), await names(1.5, [2, 2.5, "1"]), await names(0, [1, 2n ** 53n])]).toEqual([
        ["Ann"],
        ["Bo"],
        ["Ann", "Big"],
      ]);
      await expect(names(2 ** 53, [])).rejects.toThrow(/too large to have kept its digits/);
      await expect(names(1, [2 ** 53])).rejects.toThrow(/too large to have kept its digits/);
    });

    test("a parent that is gone is absent", async () => {
      const orphan = db.posts.where((p) => !p.user);
      expect(await orphan.select((p) => [p.id, p.user, p.user?.name]).toArray()).toStrictEqual([[2, null, undefined]]);
      expect(
        await orphan
          .union(orphan)
          .select((p) => p.user)
          .toArray(),
      ).toEqual([null]);
    });

    test.each([1, 2, 3])("pages of %i by the last row's date and id give each row once", async (size) => {
      const pages = async (next) => {
        const seen = [];
        for (let page = await next(undefined); page.length > 0; page = await next(page.at(-1)))
          seen.push(...page.map(({ id }) => id));
        return seen;
      };
      const later = (last) =>
        linq.sql`from p in ${db.posts} where !${last} || p.at > ${last}.at || p.at === ${last}.at && p.id > ${last}.id orderby p.at, p.id select p take ${size}`.toArray();
      const earlier = (last) =>
        linq.sql`from p in ${db.posts} where !${last} || p.at < ${last}.at || p.at === ${last}.at && p.id < ${last}.id orderby p.at descending, p.id descending select p take ${size}`.toArray();
      expect([await pages(later), await pages(earlier)]).toEqual([
        [4, 1, 2, 3, 5],
        [5, 3, 2, 1, 4],
      ]);
    });
  });

  describe("SQLite", () => {
    const db = useModel(
      "sqlite",
      `create table events (id integer primary key, at datetime, day date);
       create table indexed (id integer primary key, at datetime, day date);
       create index by_time on indexed (at);
       create index by_day on indexed (day);
       create table stamps (seconds datetime, millis datetime);
       insert into stamps values (1704157200, 1704157200000);
       create table dues (id integer primary key, day date, at datetime);
       create index dues_by_day on dues (day);
       insert into dues values (1, '2024-01-01', '2024-01-01'), (2, '', ''), (3, '03/04/2025', '03/04/2025'), (4, 'n/a', 'n/a'), (5, '2024-06-01 10:00', '2024-06-01 10:00');
       create table codes (id text primary key);
       insert into codes values ('a'), ('b'), (null);
       create table logs (id integer primary key, at datetime not null);
       create index logs_by_time on logs (at);
       with recursive n (i) as (select 1 union all select i + 1 from n where i < 500)
         insert into logs select i, datetime('2024-01-01', i || ' hours') from n;`,
    );

    test.each(["events", "indexed"])("Unix times in a column of %s that was empty are an error", async (table) => {
      const date = new Date("2020-01-01");
      const queries = ["at", "day"].flatMap((name) => [
        linq.sql`from e in ${db[table]} where e[${name}] > ${date} select e.id`,
        linq.sql`from e in ${db[table]} where e[${name}] < ${new Date("2030-01-01")} select e.id`,
        linq.sql`from e in ${db[table]} where e[${name}].getUTCFullYear() === 2024 select e.id`,
      ]);
      await sql`insert into ${sql.id(table)} values (1, '2024-01-02 03:00', '2024-01-02')`.execute(db.kysely);
      for (const query of queries) expect(await query.toArray()).toEqual([1]);
      await sql`insert into ${sql.id(table)} values (2, 1704157200, 1704157200000)`.execute(db.kysely);
      for (const query of queries)
        await expect(query.toArray()).rejects.toThrow(/holds the number 1704157200.*unixSeconds/);
    });

    test("and so is text in a column of Unix times", async () => {
      const queries = ["seconds", "millis"].map(
        (name) => linq.sql`from s in ${db.stamps} where s[${name}] > ${new Date(0)} select 1`,
      );
      for (const query of queries) expect(await query.count()).toBe(1);
      await sql`insert into stamps values ('1900-01-01', '1900-01-01')`.execute(db.kysely);
      for (const query of queries) await expect(query.count()).rejects.toThrow(/holds the text "1900-01-01"/);
    });

    test.each(["day", "at"])("text in '%s' that is no date is neither before nor after one", async (name) => {
      const date = new Date("2024-03-01");
      const before = linq.sql`from d in ${db.dues} where d[${name}] < ${date} select d.id`;
      const after = linq.sql`from d in ${db.dues} where d[${name}] >= ${date} select d.id`;
      expect([await before.toArray(), await after.toArray()]).toEqual([[1], [5]]);
    });

    test("and the search for a day still uses its index", async () => {
      const { sql: statement, parameters } =
        linq.sql`from d in ${db.dues} where d.day < ${new Date(0)} select d`.toSql();
      const plan = await db.kysely.executeQuery({
        ...sql.raw(`explain query plan ${statement}`).compile(db.kysely),
        parameters,
      });
      expect(plan.rows[0].detail).toMatch(/^SEARCH d USING INDEX dues_by_day/);
    });

    test("a key may hold a null", async () =>
      expect(
        await db.codes
          .where((c) => c.id !== "a")
          .orderBy((c) => c.id)
          .toArray(),
      ).toEqual([{ id: null }, { id: "b" }]));

    test("the newest rows come from the index, and stay in order when a row has another form", async () => {
      const newest = db.logs
        .orderByDescending((log) => log.at)
        .take(3)
        .select((log) => log.id);
      const { sql: statement, parameters } = newest.toSql();
      const plan = await db.kysely.executeQuery({
        ...sql.raw(`explain query plan ${statement}`).compile(db.kysely),
        parameters,
      });
      expect(
        plan.rows
          .map(({ detail }) => detail)
          .filter((step) => /^(SCAN|SEARCH)/.test(step) && !step.includes("logs_by_time")),
      ).toEqual([]);
      expect(await newest.toArray()).toEqual([500, 499, 498]);
      await sql`insert into logs values (501, '2024-01-21T01:00:00Z'), (502, '2024-01-22 04:30:00+09:00')`.execute(
        db.kysely,
      );
      expect(await newest.toArray()).toEqual([500, 502, 499]);
    });
  });

  describe.runIf(server)("PostgreSQL's addresses", () => {
    const db = useModel(
      "postgres",
      `create domain address as inet;
       create table hosts (id integer primary key, ip inet, own address, net cidr, span interval, ips inet[]);
       insert into hosts values (1, '10.0.0.1', '::1', '10.0.0.1', '1 day', '{10.0.0.1,10.0.0.1/8}'), (2, '10.0.0.1/8', null, '10.1/16', null, null);`,
    );

    test("are read as PostgreSQL writes them", async () => {
      const ips = format === 1 ? "{10.0.0.1,10.0.0.1/8}" : ["10.0.0.1", "10.0.0.1/8"];
      expect(await db.hosts.orderBy((h) => h.id).toArray()).toEqual([
        { id: 1, ip: "10.0.0.1", own: "::1", net: "10.0.0.1/32", span: "1 day", ips },
        { id: 2, ip: "10.0.0.1/8", own: null, net: "10.1.0.0/16", span: null, ips: null },
      ]);
    });

    test("are found by that text", async () => {
      const found = db.hosts.where((h) => h.ip === "10.0.0.1" && ["::1"].includes(h.own) && h.ips.includes(h.ip));
      expect(await found.select((h) => h.id).toArray()).toEqual([1]);
      expect(await db.hosts.count((h) => h.ip === "no address")).toBe(0);
    });
  });

  describe.runIf(server)("PostgreSQL", () => {
    const db = useModel(
      "postgres",
      `create type role as enum ('admin', 'subadmin');
       create collation blind (provider = icu, locale = 'und-u-ks-level2', deterministic = false);
       create table users (id integer primary key, email text collate blind not null, name text collate "und-x-icu" not null, roles role[]);
       insert into users values (1, 'ann@x', 'b', '{admin}'), (2, 'Ann@x', 'C', '{subadmin}'), (3, 'bo@x', 'a', null);
       create table lines (id integer primary key, price numeric(10, 2) not null, quantity integer not null, x float8, at timestamptz);
       insert into lines values (1, 0.99, 3, 800, 'infinity'), (2, 0.1, 1, -800, '2024-05-01'), (3, 0.2, 1, 'infinity', '-infinity');
       create table arrays (bigs bigint[], days date[], times timestamptz[], prices numeric(5, 2)[], longs numeric[], reals real[], blobs bytea[], docs jsonb[], spans interval[], grid integer[]);
       insert into arrays values ('{9007199254740993,null}', '{2024-03-04}', '{"1850-01-01 00:00:00.123999+00"}', '{0.10}', '{0.12345678901234567890}', '{0.1,NaN}', array['\\x00ff'::bytea], array['{"a": 1}'::jsonb], '{"1 day"}', '{{1},{2}}');`,
    );

    test("a collation that ignores case does not make strings equal", async () => {
      const ids = (filtered) =>
        filtered
          .orderBy((u) => u.id)
          .select((u) => u.id)
          .toArray();
      expect(await ids(db.users.where((u) => u.email === "ann@x"))).toEqual([1]);
      expect(
        await ids(
          db.users.where((u) => u.email.includes("An") && u.email.startsWith("A") && u.email.trim().endsWith("x")),
        ),
      ).toEqual([2]);
      expect(
        await ids(db.users.where((u) => u.email.toLowerCase() === u.email && ["Ann@x", "bo@x"].includes(u.email))),
      ).toEqual([3]);
      expect(
        await db.users
          .select((u) => u.email)
          .distinct()
          .count(),
      ).toBe(3);
      expect(
        await db.users
          .join(
            db.users,
            (a) => a.email,
            (b) => b.email,
            (a) => a,
          )
          .count(),
      ).toBe(3);
    });

    test("text keeps the order of its own collation", async () => {
      expect(
        await db.users
          .where((u) => u.name > "a")
          .groupBy((u) => u.name)
          .orderBy((g) => g.key)
          .select((g) => g.key)
          .toArray(),
      ).toEqual(["b", "C"]);
      expect(await db.users.max((u) => u.name)).toBe("C");
    });

    test("sums and products of numerics are exact", async () => {
      expect(
        await db.lines
          .where((l) => l.price * l.quantity === 2.97)
          .select((l) => [l.price * l.quantity, l.price * 1.1, 1 - l.price])
          .toArray(),
      ).toEqual([[2.97, 1.089, 0.01]]);
      expect(await db.lines.where((l) => l.id > 1).sum((l) => l.price * l.quantity)).toBe(0.3);
      expect(await db.lines.where((l) => l.id === 1).sum((l) => l.price * 0.1234567890123456)).toBe(
        Number("0.122222221122222144"),
      );
    });

    test("one extreme value does not fail the query", async () => {
      const results = db.lines
        .orderBy((l) => l.id)
        .select((l) => [
          Math.exp(-l.x),
          l.x ** 301,
          10 ** l.x,
          Math.sin(l.x) < 2,
          l.at.getUTCFullYear(),
          l.at.getTime() > 0,
        ]);
      expect(await results.toArray()).toEqual([
        [0, Infinity, Infinity, true, NaN, false],
        [Infinity, -Infinity, 0, true, 2024, true],
        [0, Infinity, Infinity, false, NaN, false],
      ]);
    });

    test.runIf(format === 1)("an array of another type stays a string", async () =>
      expect(await db.users.single((u) => u.id === 2)).toMatchObject({ roles: "{subadmin}" }),
    );

    test.runIf(format === 2)("an array of any type is an array", async () => {
      expect(
        await db.users
          .where((u) => u.roles?.includes("admin"))
          .select((u) => u.roles)
          .toArray(),
      ).toEqual([["admin"]]);
      const row = {
        bigs: [9007199254740993n, null],
        days: [new Date("2024-03-04")],
        times: [new Date("1850-01-01T00:00:00.123Z")],
        prices: [0.1],
        longs: ["0.12345678901234567890"],
        reals: [0.1, NaN],
        blobs: [Buffer.from([0, 255])],
        docs: [{ a: 1 }],
        spans: ["1 day"],
        grid: [[1], [2]],
      };
      expect(await db.arrays.single()).toStrictEqual(row);
      for (const [name, items] of Object.entries(row).slice(0, -1)) {
        const sought = name === "docs" ? undefined : items[0];
        const found = linq.sql`from a in ${db.arrays} select [a[${name}][0], a[${name}].includes(${sought}), a.grid ? a[${name}] : null, a[${name}] ?? []]`;
        expect(await found.single()).toStrictEqual([items[0], name !== "docs", items, items]);
      }
    });
  });
});
