// Writes on schemas that are not as tidy as the shop's.
import { describe, expect, test } from "vitest";
import { dialects } from "../databases.js";
import { column, failure, useShop } from "./shop.js";

describe.each(dialects)("%s", (dialect) => {
  const isSqlite = dialect === "sqlite";
  const id = `id ${isSqlite ? "integer" : "serial"} primary key`;
  const later = isSqlite ? "references eggs deferrable initially deferred" : "";
  const db = useShop(
    dialect,
    `create table "Odd ""Table""" ("the key" text primary key, "constructor" text, "$1 ?" integer, "position" integer, column1 integer) ${isSqlite ? "without rowid, strict" : ""};
     create table users (${id}, mail text not null); create unique index by_mail on users (lower(mail));
     create table profiles (user_id integer primary key references users, bio text);
     create table countries (code text primary key);
     create table towns (${id}, code text not null references countries on update cascade);
     create table hens (${id}, egg_id integer not null ${later});
     create table eggs (${id}, hen_id integer not null references hens deferrable initially deferred);
     ${isSqlite ? "" : "alter table hens add foreign key (egg_id) references eggs deferrable initially deferred;"}
     create table parts (${id}, parent_id integer references parts);
     create table leases (${id}, until timestamp default 'infinity');
     create table wide (big bigint primary key, data ${isSqlite ? "blob" : "bytea"} unique, doc json not null)`,
    [],
    { oneToOne: true },
  );

  test("names that need quoting, or that mean something else", async () => {
    expect(await db.oddTable.insert([{ theKey: "a" }, { theKey: "b", _1: 1 }])).toMatchObject([
      { constructor: null },
      { _1: 1 },
    ]);
    await db.oddTable.upsert({ theKey: "a", constructor: "x", position: 2, column1: 3 });
    await db.oddTable
      .orderBy((t) => t.theKey)
      .take(1)
      .update((t) => ({ _1: t.position }));
    const work = db.$track();
    const [a, b] = await work.oddTable.orderBy((t) => t.theKey).toArray();
    a.theKey = "c";
    work.oddTable.remove(b);
    const added = work.oddTable.add({ theKey: "b" });
    await work.$submit();
    expect([a, added.constructor, await db.oddTable.count()]).toEqual([
      { theKey: "c", constructor: "x", _1: 2, position: 2, column1: 3 },
      null,
      2,
    ]);
  });

  test("an insert whose row cannot be read back is not kept", async () => {
    await expect(db.leases.insert({})).rejects.toThrow(/until/);
    await db.leases.insert({ until: new Date(0) });
    expect(await db.leases.count()).toBe(1);
  });

  test("a one-to-one row is added, replaced and read from either side", async () => {
    const work = db.$track();
    const user = work.users.add({ mail: "one", profile: { bio: "first" } });
    await work.$submit();
    work.profiles.remove(user.profile);
    user.profile = { bio: "second" };
    await work.$submit();
    expect(await db.profiles.select((p) => [p.user.profile.bio, p.userId]).toArray()).toEqual([["second", user.id]]);
    expect(user.profile).toEqual({ userId: user.id, bio: "second" });
    work.profiles.remove(user.profile);
    await work.$submit();
    expect([user.profile, work.$changes().added]).toEqual([null, []]);
  });

  test("a value of a unique index on an expression is removed and added again", async () => {
    const work = db.$track();
    const first = work.users.add({ mail: "same" });
    await work.$submit();
    work.users.add({ mail: "SAME" });
    work.users.remove(first);
    await work.$submit();
    expect(await column(db.users, "mail")).toContain("SAME");
  });

  test("a key that changes takes its tracked children along", async () => {
    const work = db.$track();
    const country = work.countries.add({ code: "uk", towns: [{}] });
    await work.$submit();
    country.code = "gb";
    await work.$submit();
    expect([country.towns, work.$changes().changed]).toEqual([[{ id: 1, code: "gb" }], []]);
  });

  test("a cycle with no null is left to deferred constraints, unless it needs generated keys", async () => {
    const work = db.$track();
    const hen = work.hens.add({});
    hen.egg = { hen };
    await expect(work.$submit()).rejects.toThrow(/each other's generated keys/);
    hen.id = 5;
    await work.$submit();
    expect(hen).toMatchObject({ eggId: hen.egg.id, egg: { henId: 5 } });
    expect((await failure(db.$transaction((tx) => tx.hens.insert({ eggId: 99 })))).kind).toBe("foreignKey");
    expect([(await failure(db.hens.insert({ eggId: 99 }))).kind, await db.hens.count()]).toEqual(["foreignKey", 1]);
  });

  test("a deep tree is added from its leaf, and removed from its root", async () => {
    const work = db.$track();
    const parts = [{}];
    while (parts.length < 300) parts.push({ parent: parts.at(-1) });
    work.parts.add(parts.at(-1));
    await work.$submit();
    expect(await db.parts.count((p) => p.parentId === p.id - 1)).toBe(299);
    for (const part of parts) work.parts.remove(part);
    await work.$submit();
    expect(await db.parts.count()).toBe(0);
  });

  test("keys of 64 bits and of bytes, and JSON's null where there is no NULL", async () => {
    const rows = [2n ** 60n, 2n ** 60n + 1n].map((big, n) => ({ big, data: Buffer.from([n]), doc: null }));
    expect(await db.wide.insert(rows)).toEqual(rows);
    expect(await db.wide.upsert({ data: new Uint8Array([1]), doc: 1 }, { on: ["data"] })).toEqual({
      ...rows[1],
      doc: 1,
    });
    const work = db.$track();
    const [low, high] = await work.wide.orderBy((w) => w.big).toArray();
    high.doc = null;
    work.wide.remove(low);
    await work.$submit();
    expect(await db.wide.toArray()).toEqual([rows[1]]);
  });
});
