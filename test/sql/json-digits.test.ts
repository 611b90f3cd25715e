// An integer in JSON arrives with all its digits, or not at all.
import { describe, expect, test } from "vitest";
import { linq } from "../../runtime/index.js";
import { dialects, useDatabase } from "./databases.js";

const LOST = ["1234567890123456789", "-9007199254740993", "1234567890123456768", "1267650600228229401496703205376"];
const KEPT = [
  "0.33333333333333333333",
  "1234567890.1234567890123",
  "0.1",
  "1e21",
  "1.2345678901234567e+25",
  "1e-30",
  "9007199254740992",
  "1234567890123456800",
  "0.30000000000000004",
  "0.10000000000000001",
  "0.1000000000000000055511151231257827",
  "1.50000000000000000000",
  '"1234567890123456789"',
  String.raw`["\\", "\", 1234567890123456789", {"a: 1234567890123456789": 1}]`,
];

describe.each(dialects)("%s", (dialect) => {
  const rows = [...LOST, ...KEPT].map((text, id) => `(${id}, 1, '{"n": ${text}, "seen": false}')`);
  const db = useDatabase(
    dialect,
    `create table feeds (id integer primary key); insert into feeds values (1);
     create table events (id integer primary key, feed_id integer references feeds, doc ${dialect === "sqlite" ? "json" : "jsonb"});
     insert into events values ${rows};
     ${dialect === "sqlite" ? "" : `create table lists (id integer, docs jsonb[]); insert into lists values (1, '{${LOST[0]}}'), (2, '{1e21}');`}`,
  );
  const byId = (id, tables = db): any => linq.sql`from e in ${tables.events} where e.id === ${id} select e`;
  const reads = (id) => {
    const event = byId(id);
    return [
      async () => (await event.single()).doc.n,
      async () => (await event.select((e) => e.doc).single()).n,
      async () => (await linq.sql`from f in ${db.feeds} select f.events.filter(e => e.id === ${id})`.single())[0].doc.n,
    ];
  };

  test.each(LOST)("%s is an error that names the column", async (text) => {
    const id = LOST.indexOf(text);
    for (const read of reads(id))
      await expect(read()).rejects.toThrow(`holds ${text} in the JSON of the column 'doc', which has more digits`);
    const event = byId(id);
    await expect(event.select((e) => ({ n: e.doc.n })).single()).rejects.toThrow(`'n' holds ${text} in JSON`);
    await expect(byId(id, db.$track()).single()).rejects.toThrow(/more digits/);
    expect(await event.select((e) => e.doc.seen).single()).toBe(false);
  });

  test.each(KEPT)("%s is read", async (text) => {
    for (const read of reads(LOST.length + KEPT.indexOf(text))) expect(await read()).toEqual(JSON.parse(text));
  });

  test.runIf(dialect === "postgres")("so it is in an array of JSON", async () => {
    await expect(db.lists.single((l) => l.id === 1)).rejects.toThrow(/column 'docs', which has more digits/);
    expect(await db.lists.single((l) => l.id === 2)).toEqual({ id: 2, docs: [1e21] });
  });
});
