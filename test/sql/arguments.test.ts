// What a query passes on to the database's functions, and how.
import { sql } from "kysely";
import { describe, expect, test } from "vitest";
import { linq } from "../../runtime/index.js";
import { sqlFunction } from "../../sql/index.js";
import { dialects, useDatabase } from "./databases.js";

describe.each(dialects)("%s", (dialect) => {
  const isSqlite = dialect === "sqlite";
  const db = useDatabase(
    dialect,
    `create table users (id integer primary key, path text not null, data json not null);
     insert into users values (1, 'a/b/c', '{"name": "Ann", "tags": ["x", "y"], "it''s": 1, "0": 2}'), (2, '', '{"name": null, "tags": []}');
     ${isSqlite ? "" : "create function shout(text) returns text language sql as 'select upper($1)';"}`,
  );
  const each = (query) =>
    query
      .orderBy(([id]) => id)
      .select(([, value]) => value)
      .toArray();

  test("a string in JSON reaches a function without its quotes", async () => {
    const shout = isSqlite ? sqlFunction("string", "upper($1)") : db.$functions.shout;
    expect(
      await each(
        linq.sql`from u in ${db.users} select [u.id, [${shout}(u.data.name), ${shout}(u.data.name ?? "none")]]`,
      ),
    ).toEqual([
      ["ANN", "ANN"],
      [null, "NONE"],
    ]);
  });

  test("an array in JSON reaches it as JSON", async () => {
    const size = sqlFunction("integer", { sqlite: "json_array_length($1)", postgres: "jsonb_array_length($1)" });
    expect(await each(linq.sql`from u in ${db.users} select [u.id, ${size}(u.data.tags)]`)).toEqual([2, 0]);
  });

  test.each([
    ["name", "Ann"],
    ["it's", 1],
    ["0", 2],
  ])("the outside name %s of a member of JSON is bound", async (name, value) => {
    const query = linq.sql`from u in ${db.users} where u.id === 1 let { [${name}]: again } = u.data select [u.data[${name}], again]`;
    expect(await query.toArray()).toEqual([[value, value]]);
    expect(query.toSql().sql).not.toMatch(/name|it'|['"]0['"]/);
  });

  test.each([2, 0, -1, 1.5, Infinity, undefined, null])("'split' with the limit %s", async (limit) =>
    expect(await each(linq.sql`from u in ${db.users} select [u.id, u.path.split("/", ${limit})]`)).toEqual(
      ["a/b/c", ""].map((path) => path.split("/", limit as number)),
    ),
  );

  test.runIf(isSqlite)("a value of 'fromSql' may follow a word", async () =>
    expect(await db.users.fromSql(sql`select * from users limit${1}`).count()).toBe(1),
  );
});
