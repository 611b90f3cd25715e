import { describe, expect, test } from "vitest";
import { ValidationError } from "../../../sql/index.js";
import { dialects } from "../databases.js";
import { column, failure, useShop } from "./shop.js";

describe.each(dialects)("%s", { timeout: 10_000 }, (dialect) => {
  describe("a key that cascades into primary keys", () => {
    const follows = "on update cascade on delete cascade";
    const db = useShop(
      dialect,
      `create table tags (code text primary key);
       create table links (tag_code text not null references tags ${follows}, n integer not null, v text,
         primary key (tag_code, n));
       create table notes (tag_code text not null, n integer not null, line integer not null, v text,
         primary key (tag_code, n, line), foreign key (tag_code, n) references links ${follows});
       create table pins (tag_code text primary key references tags deferrable initially deferred, v text)`,
      [
        "delete from pins",
        "delete from tags",
        "insert into tags values ('x'), ('y')",
        "insert into links values ('x', 1, 'of x'), ('y', 1, 'of y')",
        "insert into notes values ('x', 1, 1, 'a')",
      ],
      {},
    );
    const rowsOf = async (table) => (await db.raw(`select tag_code, v from ${table} order by 1, 2`)).map(Object.values);
    const read = async () => {
      const work = db.$track();
      const [x, y] = await work.tags
        .include({ links: { notes: true } })
        .orderBy((t) => t.code)
        .toArray();
      return { work, x, y, link: x.links[0], note: x.links[0].notes[0] };
    };

    test("leaves children and grandchildren tracked, under their new keys", async () => {
      const { work, x, link, note } = await read();
      x.code = "xx";
      await work.$submit();
      expect([x.links, link.notes, link.tagCode, note.tagCode]).toEqual([[link], [note], "xx", "xx"]);
      expect(await work.links.single((l) => l.tagCode === "xx")).toBe(link);
      expect(await work.notes.single()).toBe(note);
      link.v = note.v = "edited";
      await work.$submit();
      expect([(await rowsOf("links"))[0], await rowsOf("notes")]).toEqual([["xx", "edited"], [["xx", "edited"]]]);
    });

    test.each([false, true])("keeps those written in the same submit (key set by hand: %s)", async (isByHand) => {
      const { work, x, link, note } = await read();
      x.code = "xx";
      if (isByHand) link.tagCode = "xx";
      link.v = note.v = "edited";
      const added = work.notes.add({ tagCode: "xx", n: 1, line: 2, v: "new" });
      await work.$submit();
      expect([x.links, link.notes, link.tagCode, note.tagCode]).toEqual([[link], [note, added], "xx", "xx"]);
      note.v = "again";
      await work.$submit();
      expect(await rowsOf("notes")).toEqual([
        ["xx", "again"],
        ["xx", "new"],
      ]);
    });

    test("deletes a grandchild that is removed in the same submit", async () => {
      const { work, x, note } = await read();
      x.code = "xx";
      work.notes.remove(note);
      await work.$submit();
      expect(await rowsOf("notes")).toEqual([]);
    });

    test.each(["renamed", "removed"])("tells apart the children of a %s row and of its successor", async (fate) => {
      const { work, x, y, link } = await read();
      const [other] = y.links;
      if (fate === "renamed") x.code = "z";
      else work.tags.remove(x);
      y.code = "x";
      await work.$submit();
      expect(y.links).toEqual([other]);
      expect(await work.links.single((l) => l.tagCode === "x")).toBe(other);
      link.v = "first";
      other.v = "second";
      await work.$submit();
      expect(await rowsOf("links")).toEqual([["x", "second"], ...(fate === "renamed" ? [["z", "first"]] : [])]);
    });

    test("leaves a child whose key does not cascade where it is", async () => {
      await db.pins.insert({ tagCode: "x" });
      const { work, x, y } = await read();
      const pin = await work.pins.single();
      [x.code, y.code] = ["z", "x"];
      await work.$submit();
      pin.v = "edited";
      await work.$submit();
      expect(await rowsOf("pins")).toEqual([["x", "edited"]]);
    });
  });

  describe("a delete whose cascade reaches its own table", () => {
    const db = useShop(
      dialect,
      `create table cats (id integer primary key, parent_id integer references cats on delete cascade, name text);
       create table staff (id integer primary key, boss_id integer references staff on delete set null);
       create table hens (id integer primary key, egg_id integer ${dialect === "sqlite" ? "references eggs on delete cascade" : ""});
       create table eggs (id integer primary key, hen_id integer references hens on delete cascade);
       ${dialect === "sqlite" ? "" : "alter table hens add foreign key (egg_id) references eggs on delete cascade"}`,
      [
        ...["cats", "staff", "hens"].map((table) => `delete from ${table}`),
        "insert into cats values (1, null, 'r'), (2, 1, 'a'), (3, 2, 'keep')",
        "insert into staff values (1, null), (2, 1)",
        "insert into hens values (1, null)",
        "insert into eggs values (1, 1)",
        "insert into hens values (2, 1)",
      ],
      {},
    );
    const keeping = (name) => db.connect({ rules: { cats: (c) => (c.name === name ? "Keep it." : undefined) } });

    test("shows a rule every row that it chooses", async () => {
      const all = async (name) => (await keeping(name)).cats.where((c) => c.id > 0).delete();
      expect(await failure(all("keep"))).toBeInstanceOf(ValidationError);
      expect(await column(db.cats, "id")).toEqual([1, 2, 3]);
      expect(await all("other")).toBe(3);
    });

    test("shows a rule each row as it was", async () => {
      const seen = [];
      const ruled = await db.connect({ rules: { staff: (s) => void seen.push(s.bossId) } });
      expect(await ruled.staff.where(() => true).delete()).toBe(2);
      expect(seen).toEqual([null, 1]);
    });

    test("counts the rows that it chooses, and no others", async () => {
      expect(
        await db.cats
          .orderBy((c) => c.id)
          .take(2)
          .delete(),
      ).toBe(2);
      expect(await db.cats.count()).toBe(0);
      expect(await db.hens.where(() => true).delete()).toBe(2);
    });

    test("counts only what is gone, where it chooses by chance", async () => {
      await db.raw("update cats set parent_id = null");
      for (const left of [2, 1, 0]) {
        expect(
          await db.cats
            .orderBy(() => Math.random())
            .take(1)
            .delete(),
        ).toBe(1);
        expect(await db.cats.count()).toBe(left);
      }
    });

    test("is one statement where the key does not cascade", async () => {
      await db.staff.where((s) => s.id === 9).delete();
      db.sent.length = 0;
      expect([await db.staff.where(() => true).delete(), db.sent.length]).toEqual([2, 1]);
    });
  });
});
