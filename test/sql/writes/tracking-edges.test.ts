import { describe, expect, test } from "vitest";
import { ConflictError, ConstraintError, ValidationError } from "../../../sql/index.js";
import { dialects } from "../databases.js";
import { column, failure, useShop } from "./shop.js";

const throughJson = (row) =>
  JSON.parse(JSON.stringify(row, (_, value) => (typeof value === "bigint" ? Number(value) : value)));

describe.each(dialects)("%s", { timeout: 10_000 }, (dialect) => {
  const hasArrays = dialect !== "sqlite";
  const db = useShop(
    dialect,
    `create table hens (id integer primary key);
     create table eggs (id integer primary key, hen_id integer references hens deferrable initially deferred);
     create table sums (id bigint primary key, total bigint, name text ${hasArrays ? ", parts bigint[] default '{1, null}'" : ""});
     create table drafts (id bigint primary key, total bigint, name text, version bigint not null)`,
    [
      ...["eggs", "hens", "sums", "drafts"].map((table) => `delete from ${table}`),
      "insert into hens values (1)",
      "insert into sums (id, total, name) values (1, 5, 'a')",
      "insert into drafts values (1, 5, 'a', 1)",
    ],
    {
      tables: {
        sums: { columns: { id: { type: "bigint" }, total: { type: "bigint" } } },
        drafts: {
          version: "version",
          columns: { id: { type: "bigint" }, total: { type: "bigint" }, version: { type: "bigint" } },
        },
      },
    },
  );

  describe("a rule that uses its own unit of work", () => {
    const workWith = async (rule) => {
      const work = (await db.connect({ rules: { eggs: () => rule(work) } })).$track();
      return work;
    };

    test.each([
      ["a query", (work) => work.hens.count()],
      ["a stream", async (work) => (await work.hens.stream().toArray()).length],
    ])("may run %s, though a deferred constraint fails", async (_, count) => {
      const work = await workWith(async (own) => ((await count(own)) === 1 ? undefined : "No hen."));
      const egg = work.eggs.add({ id: 1, henId: 99 });
      expect(await failure(work.$submit())).toBeInstanceOf(ConstraintError);
      egg.henId = 1;
      await work.$submit();
      expect(await column(db.eggs, "henId")).toEqual([1]);
    });

    test("still has the better words", async () => {
      let calls = 0;
      const work = await workWith(async (own) => ((await own.hens.count()) === calls++ ? "No hen." : undefined));
      work.eggs.add({ id: 1, henId: 99 });
      expect(await failure(work.$submit())).toBeInstanceOf(ValidationError);
    });

    test.each([
      ["$submit", (work) => work.$submit()],
      ["$refresh", async (work) => work.$refresh(await work.hens.single(), "overwrite")],
    ])("is refused %s, which would wait for the rule", async (_, call) => {
      const work = await workWith(call);
      work.eggs.add({ id: 1, henId: 1 });
      await expect(work.$submit()).rejects.toThrow(/A rule cannot call/);
      work.eggs.add({ id: 1, henId: 1 });
      expect(await failure(work.$submit())).toBeInstanceOf(ConstraintError);
      expect(await db.eggs.count()).toBe(0);
    });
  });

  describe.each(["sums", "drafts"])("a row of %s whose bigints have become numbers", (table) => {
    test.each([false, true])("is attached with no false change or conflict (read before: %s)", async (isRead) => {
      const stored = await db[table].single();
      expect(stored.total).toBe(5n);
      const work = db.$track();
      if (isRead) await work[table].single();
      const row = work[table].attach(throughJson(stored), throughJson(stored));
      expect([row, work.$changes().changed]).toEqual([stored, []]);
      work[table].attach({ ...throughJson(stored), total: 6 }, throughJson(stored));
      await work.$submit();
      expect([row.total, await db[table].single()]).toEqual([6n, row]);
    });

    test("still meets a true conflict", async () => {
      const original = throughJson(await db[table].single());
      await db[table].where(() => true).update({ total: 6n });
      const work = db.$track();
      work[table].attach({ ...original, name: "b" }, original);
      await expect(work.$submit()).rejects.toBeInstanceOf(ConflictError);
    });

    test("is refused if a number may have lost digits", async () => {
      const original = throughJson(await db[table].single());
      const rounded = { ...original, total: 2 ** 53 };
      const work = db.$track();
      expect(() => work[table].attach(original, rounded)).toThrow(/needs a bigint/);
      work[table].attach(rounded, original);
      await expect(work.$submit()).rejects.toThrow(/needs a bigint/);
    });
  });
});
