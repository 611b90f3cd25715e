// SQLite's dates in text, after another program has written some in another form.
import { sql } from "kysely";
import { describe, expect, test } from "vitest";
import { from, linq } from "../../runtime/index.js";
import { useDatabase } from "./databases.js";

const FORMS = { spaced: "%Y-%m-%d %H:%M:%S", iso: "%Y-%m-%dT%H:%M:%fZ" };
const spelt = (form, hours) => `strftime('${form}', '2024-01-01', ${hours} || ' hours')`;

async function planOf(db, query) {
  const { sql: statement, parameters } = query.toSql();
  const compiled = sql.raw(`explain query plan ${statement}`).compile(db.kysely);
  return (await db.kysely.executeQuery({ ...compiled, parameters })).rows.map(({ detail }) => detail);
}

describe.each([
  [FORMS.spaced, FORMS.iso],
  [FORMS.iso, FORMS.spaced],
])("a column of %s", (form, other) => {
  const db = useDatabase(
    "sqlite",
    `create table logs (id integer primary key, at datetime not null); create index logs_by_time on logs (at);
     with recursive hours(n) as (select 0 union all select n + 1 from hours where n < 71)
     insert into logs select n, ${spelt(form, "n")} from hours;`,
  );
  const pagesOf = (logs) =>
    [logs.orderBy((log) => log.at), logs.orderByDescending((log) => log.at)].flatMap((sorted) => [
      sorted.take(3),
      ...[0, 2, 12, 22, 30].map((count) => sorted.skip(count).take(3)),
    ]);
  const expectPages = async () => {
    const expected = pagesOf(from(await db.logs.toArray())).map((page) => page.toArray());
    expect(await Promise.all(pagesOf(db.logs).map((page) => page.toArray()))).toStrictEqual(expected);
  };

  test("is paged by its index", async () => {
    await expectPages();
    for (const page of pagesOf(db.logs)) {
      expect((await planOf(db, page)).filter((step) => /TEMP B-TREE|^SCAN logs\d*$/.test(step))).toEqual([]);
    }
  });

  test.each([0.5, 14.5, 22.5, 24.5, 47.5, 49.5, 57.5, 70.5])(
    "has a row of another form at hour %d in its place",
    async (hours) => {
      await sql.raw(`insert or replace into logs values (100, ${spelt(other, hours)})`).execute(db.kysely);
      await expectPages();
    },
  );

  test("does not leave a Unix time out of the newest rows", async () => {
    await sql`insert or replace into logs values (100, 1900000000)`.execute(db.kysely);
    for (const page of pagesOf(db.logs)) await expect(page.toArray()).rejects.toThrow(/holds the number 1900000000/);
  });
});

describe("a column that was empty", () => {
  const db = useDatabase(
    "sqlite",
    `create table visits (id integer primary key, user integer not null, at datetime not null);
     create index visits_by_user on visits (user, at);`,
  );
  const recent = () => linq.sql`from v in ${db.visits} where v.user === 1 && v.at > ${new Date(0)} select v.id`;

  test("is an error once it holds Unix times, behind any index", async () => {
    expect(await recent().toArray()).toEqual([]);
    await sql`insert into visits values (1, 1, 1704157200)`.execute(db.kysely);
    await expect(recent().toArray()).rejects.toThrow(/holds the number 1704157200/);
  });

  test("is not read whole by a query that needs few of its rows", async () => {
    // The number shows whether the last row is read.
    await sql`insert or replace into visits values (1, 1, '2024-01-02 03:00'), (2, 2, 1704157200)`.execute(db.kysely);
    expect(await recent().toArray()).toEqual([1]);
  });
});
