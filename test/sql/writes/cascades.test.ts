import { describe, expect, test } from "vitest";
import { dialects } from "../databases.js";
import { useShop } from "./shop.js";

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
});
