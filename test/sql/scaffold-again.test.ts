// Settings, and models that exist already. The files in stored/ are what each release's scaffolder wrote.
import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import { afterAll, describe, expect, test } from "vitest";
import { connectModel } from "../../sql/index.js";
import { readModel, toTypeScript } from "../../sql/scaffold/index.js";
import { parseModel } from "../../sql/scaffold/previous.js";
import { faultsOfSettings } from "../../sql/scaffold/settings.js";
import { createProject } from "../support/project.js";
import { createDatabase, dialects, server, useDatabase } from "./databases.js";
import { storedSchema } from "./stored/schema.js";
import { useShop } from "./writes/shop.js";

const stored = (name) => readFileSync(new URL(`stored/${name}`, import.meta.url), "utf8");
const parsed = (text) => parseModel(text, text);
const settings = JSON.parse(stored("linqua-0.2.0.json")).scaffold;
/** The lines that give a table, a column or an association its name and type. */
const typings = (text) => text.match(/^(  (get |readonly )?\w+(\(\))?: .*;|declare class .*)$/gm);

describe.each(dialects)("%s", (dialect) => {
  const db = useDatabase(dialect, storedSchema(dialect));
  const [first, second] = [1, 2].map((format) => stored(`format-${format}.${dialect}.txt`));

  test("a stored model of format 1 reads, and a write says to scaffold again", async () => {
    const old: any = await connectModel(parsed(first).model, db.kysely);
    expect(await old.posts.select((p) => p.author).first()).toMatchObject({
      name: "Ada",
      big: 5n,
      roles: "{subadmin}",
    });
    const work = old.$track();
    (await work.users.first()).name = "x";
    const writes = [
      old.groups.insert({ code: "x" }),
      old.groups.upsert({ code: "x" }),
      old.posts.where(() => true).delete(),
      work.$submit(),
    ];
    for (const { reason } of (await Promise.allSettled(writes)) as any)
      expect(reason.message).toMatch(/Run 'linqua scaffold' again/);
  });

  test("a stored model of format 2 reads and writes, with what its settings gave it", async () => {
    const { people, groups }: any = await connectModel(parsed(second).model, db.kysely);
    await people.where(() => true).update({ big: 6 });
    expect(await people.include({ profile: true, groups: true, posts: { topic: true } }).single()).toMatchObject({
      big: 6,
      revision: 2,
      lastSeen: new Date("2024-01-02T03:04:05Z"),
      profile: null,
      groups: [{ code: "g" }],
      posts: [{ topic: { code: "g" } }, { topic: null }],
    });
    expect(await groups.select((g) => [g.threads.length, g.people.length]).single()).toEqual([1, 1]);
    await db.users.where(() => true).update({ big: 5n });
  });

  test("the stored settings give the stored names and types, which then stay without them", async () => {
    expect(typings(toTypeScript((await readModel(db.url, [], { settings })).model))).toEqual(typings(second));
    const { model } = await readModel(db.url, [], { previous: parsed(second).model });
    const lost = typings(second).filter((line) => !typings(toTypeScript(model)).includes(line));
    expect([lost, model.tables.people.version]).toEqual([[], "revision"]);
  });

  test.each([[{ tables: { posts: { associations: {} } } }], [{ exclude: ["groups"] }]])(
    "an association that settings gave goes with %j",
    async (later) => {
      const { model } = await readModel(db.url, [], { settings: later, previous: parsed(second).model });
      expect(Object.keys(model.tables.posts.associations)).toEqual(["author"]);
    },
  );

  test("the command keeps the names and types of format 1, names the setting, and obeys it", () => {
    const project = createProject({ "db.ts": first, "linqua.json": stored("linqua-0.1.0.json") });
    const scaffold = () => project.linqua("scaffold", db.url, "--out", "db.ts");
    const { status, stderr } = scaffold();
    expect([status, typings(project.read("db.ts"))]).toEqual([0, expect.arrayContaining(typings(first))]);
    expect(parsed(project.read("db.ts")).model.version).toBe(2);
    if (dialect === "postgres") {
      const [, setting] = /^note: 'users.roles' stays string.* linqua.json: (.*)\n$/.exec(stderr);
      project.write("linqua.json", `{ "scaffold": ${setting}, } // with a comment`);
      expect([scaffold().stderr, project.read("db.ts")]).toEqual([
        "",
        expect.stringContaining('roles: ("admin" | "subadmin")[] | null'),
      ]);
    } else {
      expect(stderr).toBe("");
      project.write("linqua.json", { scaffold: { bigInt: "number" } });
      expect(scaffold()).toMatchObject({
        status: 2,
        stderr: expect.stringMatching(/'scaffold.bigInt' is not a setting/),
      });
      project.write("linqua.json", {});
      project.write("db.ts", first.replace("version: 1", "version: 9"));
      expect([scaffold().stderr, project.read("db.ts")]).toEqual([
        expect.stringMatching(/format 9.*--force/),
        expect.stringContaining("version: 9"),
      ]);
    }
    project.remove();
  });

  test.each([
    [{ tables: { user: {} } }, /'scaffold.tables.user' names no table/],
    [{ tables: { posts: { columns: { authorId: {} } } } }, /database's names: write 'author_id'/],
    [{ tables: { users: { version: "name" } } }, /must name an integer column/],
    [{ tables: { users: { name: "x" }, posts: { name: "x" } } }, /'x', which is taken/],
    [{ tables: { users: { columns: { name: { type: "array" } } } } }, /does not suit.*"text"/],
    [
      { tables: { posts: { associations: { id: { table: "groups", on: { group_code: "code" } } } } } },
      /'id', which is taken/,
    ],
  ])("%j does not suit the database", (wrong: any, message) =>
    expect(readModel(db.url, [], { settings: wrong })).rejects.toThrow(message),
  );

  test("tables can be chosen", async () => {
    const { model, warnings } = await readModel(db.url, [], {
      settings: { include: ["p*", "users", "typo"], exclude: ["profiles"] },
    });
    expect([Object.keys(model.tables), warnings]).toEqual([["posts", "users"], [expect.stringContaining("'typo'")]]);
  });

  describe("when the schema grows", () => {
    const grown = useShop(
      dialect,
      `create table users (id integer primary key, user_name text, size integer);
      create table posts (id integer primary key, author_id integer references users)`,
      [],
      {},
    );

    test("what is new takes no name from what was there, and an altered column follows the database", async () => {
      const before = toTypeScript(grown.model);
      for (const change of [
        'alter table users add "userName" text',
        "alter table posts add editor_id integer references users",
        "alter table posts add author text",
        'create table "user" (id integer primary key)',
        "alter table users drop size",
        "alter table users add size text",
      ])
        await grown.raw(change);
      const { model, typeNames } = parsed(before);
      const after = (await readModel(grown.url, [], { previous: model })).model;
      const lost = typings(before).filter((line) => !typings(toTypeScript(after, typeNames)).includes(line));
      expect([lost, after.tables.users.columns.userName.name, after.tables.posts.columns.author2.name]).toEqual([
        ["  size: number | null;"],
        "user_name",
        "author",
      ]);
      expect(after.tables.users.associations.posts.on).toEqual({ id: "authorId" });
    });
  });
});

test("settings of the wrong shape are each named", () => {
  expect(faultsOfSettings(settings)).toEqual([]);
  const wrong = { include: "a", bigint: true, tables: { t: { name: "$x", associations: { a: { table: "u" } } } } };
  expect(faultsOfSettings(wrong).map(({ path }) => path.join("."))).toEqual([
    "include",
    "bigint",
    "tables.t.name",
    "tables.t.associations.a",
  ]);
});

test.each([
  "create table gone (a); create view broken as select a from gone; drop table gone",
  "create view broken (a, b) as select 1",
  "create view broken as select * from broken",
  "create view broken as select json('{') as a",
  "create view broken as select substr('a') as a",
  "create view broken as select id collate missing as a from fine order by 1",
])("a SQLite view that cannot be read is named, and the rest is scaffolded: %s", async (script) => {
  const { url, drop } = await createDatabase("sqlite", `create table fine (id integer primary key); ${script}`);
  const { model, warnings } = await readModel(url).finally(drop);
  expect([Object.keys(model.tables), warnings]).toEqual([["fine"], [expect.stringContaining("'broken' is left out")]]);
});

describe.runIf(server)("a PostgreSQL user with few rights", async () => {
  const [user, password] = [`reader_${randomUUID().slice(0, 8)}`, randomUUID()];
  const db = useShop(
    "postgres",
    `create role ${user} login password '${password}'; create schema closed;
    create table closed.secrets (id integer primary key); create table shown (id integer references closed.secrets); create table hidden (id integer);
    create function closed.f() returns integer language sql as 'select 1'; grant select on closed.secrets, shown to ${user};`,
    [],
    {},
  );
  afterAll(() => db.raw(`drop owned by ${user}; drop role ${user}`));

  test("is told what is left out, and gets the rest", async () => {
    const { model, warnings } = await readModel(Object.assign(new URL(db.url), { username: user, password }).href, [
      "public",
      "closed",
    ]);
    expect([Object.keys(model.tables), model.routines]).toEqual([["shown"], undefined]);
    expect(warnings).toEqual([
      expect.stringMatching(/schema 'closed'.*may not use/),
      expect.stringMatching(/'hidden'.*may not read/),
    ]);
  });
});
