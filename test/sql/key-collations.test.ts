// An association matches as its foreign key does: by the collation of the parent's key.
import { sql } from "kysely";
import { describe, expect, test } from "vitest";
import { connectModel } from "../../sql/index.js";
import { dialects, useDatabase } from "./databases.js";
import { inFormat1 } from "./format-1.js";

const PREPARATION = `create extension citext; create schema hidden;
  create collation blind (provider = icu, locale = 'und-u-ks-level2', deterministic = false);
  create collation hidden."Also-blind" (provider = icu, locale = 'und-u-ks-level2', deterministic = false);`;

/** The parent's type, the child's, the child's spelling of 'ann', and whether format 1 says enough of them. */
const BLIND = {
  sqlite: [
    ["text collate nocase", "text", "Ann", true],
    ["text collate nocase", "text collate nocase", "Ann", true],
    ["text collate nocase", "text collate rtrim", "Ann", true],
    ["string collate nocase", "string", "Ann", false],
    ["text collate rtrim", "text collate nocase", "ann ", false],
  ],
  postgres: [
    ["text collate blind", "text", "Ann", false],
    ["text collate blind", "text collate blind", "Ann", true],
    [`text collate hidden."Also-blind"`, `varchar(9) collate "C"`, "Ann", false],
    ["citext", "citext", "Ann", true],
  ],
};

describe.each(dialects)("%s", (dialect) => {
  const schema = (parent, child) => `${dialect === "sqlite" ? "" : PREPARATION}
    create table users (name ${parent} not null primary key);
    create table posts (id integer primary key, user_id ${child} not null references users on delete cascade);
    create table teams (id integer primary key);
    create table members (user_id ${child} not null references users on delete cascade, team_id integer not null references teams);`;

  describe.each<any[]>(BLIND[dialect])("a key of %s, held in %s", (parent, child, spelling, suitsFormat1) => {
    const scaffolded = useDatabase(
      dialect,
      `${schema(parent, child)}
       insert into users values ('ann'), ('bo'); insert into posts values (1, '${spelling}');
       insert into teams values (7); insert into members values ('${spelling}', 7);`,
    );

    test.each(suitsFormat1 ? [1, 2] : [2])("is followed both ways in format %i", async (format) => {
      const db: any = format === 1 ? await connectModel(inFormat1(scaffolded.model), scaffolded.kysely) : scaffolded;
      const forms = (rows) => [rows, rows.take(5), rows.distinct(), rows.union(rows)];
      for (const posts of forms(db.posts))
        expect(await posts.include({ user: true }).toArray()).toEqual([
          { id: 1, userId: spelling, user: { name: "ann" } },
        ]);
      for (const users of forms(db.users)) {
        const counts = users.orderBy((u) => u.name).select((u) => [u.posts.length, u.teams.length]);
        expect((await counts.toArray()).flat()).toEqual([1, 1, 0, 0]);
      }
      expect(await db.teams.select((t) => t.users.map((u) => u.name)).toArray()).toEqual([["ann"]]);
    });

    test("finds the parent by its index", async () => {
      const { sql: statement } = scaffolded.posts.select((p) => p.user.name).toSql();
      const plan = await scaffolded.kysely.transaction().execute(async (tx) => {
        if (dialect === "sqlite") return sql.raw(`explain query plan ${statement}`).execute(tx);
        await sql`set local enable_hashjoin = off; set local enable_mergejoin = off`.execute(tx);
        return sql.raw(`explain ${statement}`).execute(tx);
      });
      expect(JSON.stringify(plan.rows)).toMatch(/SEARCH user USING COVERING INDEX sqlite_autoindex|Index Cond/);
    });

    test("keeps a parent that has children from a delete of those with none", async () => {
      await scaffolded.users.where((u) => u.posts.length === 0).delete();
      expect(await scaffolded.users.toArray()).toEqual([{ name: "ann" }]);
    });
  });

  describe("a key that minds case, held in a column that does not", () => {
    const db = useDatabase(
      dialect,
      `${schema("text", `text collate ${dialect === "sqlite" ? "nocase" : "blind"}`)}
       insert into users values ('ann'), ('Ann'); insert into posts values (1, 'Ann');`,
    );

    test("has one parent", async () => {
      expect(await db.posts.select((p) => p.user.name).toArray()).toEqual(["Ann"]);
      expect(await db.users.where((u) => u.posts.length > 0).toArray()).toEqual([{ name: "Ann" }]);
    });
  });
});
