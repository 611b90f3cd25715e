import { sql } from "kysely";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { linq } from "../../../runtime/index.js";
import { ConstraintError, sqlFunction, ValidationError } from "../../../sql/index.js";
import { dialects } from "../databases.js";
import { column, failure, useShop } from "./shop.js";

describe.each(dialects)("%s", (dialect) => {
  const db = useShop(dialect);

  describe("insert", () => {
    test("gives the stored row, with defaults, computed columns and a version", async () => {
      expect(await db.orders.insert({ customerId: 1 })).toStrictEqual({
        id: expect.any(Number),
        customerId: 1,
        freight: 1,
        note: null,
      });
      expect(await db.lines.insert([{ orderId: 2, position: 1, quantity: 3 }])).toEqual([
        { orderId: 2, position: 1, quantity: 3, doubled: 6 },
      ]);
      expect(await db.products.insert({ code: "x", name: "X", stock: undefined })).toMatchObject({
        stock: 5,
        version: 1,
      });
      expect([await db.notes.insert([{}, {}]), await db.notes.insert([])]).toEqual([
        [
          { body: null, rank: null },
          { body: null, rank: null },
        ],
        [],
      ]);
    });

    test("gives values as triggers left them", async () => {
      expect((await db.posts.insert([{ title: "A" }, { title: "B" }])).map(({ slug }) => slug)).toEqual(["a", "b"]);
      expect(await db.posts.upsert({ id: (await db.posts.first()).id, title: "C" })).toMatchObject({ slug: "c" });
    });

    test("past the limit of parameters keeps its order, its defaults, and is all or nothing", async () => {
      const rows = Array.from({ length: 24_000 }, (_, n) => ({
        customerId: 3,
        note: `n${n}`,
        ...(n % 1000 !== 7 && { freight: n }),
      }));
      await expect(db.orders.insert([...rows, { customerId: 99 }])).rejects.toMatchObject({ kind: "foreignKey" });
      expect(await db.orders.count()).toBe(3);
      const stored = await db.orders.insert(rows);
      const isRight = (row, n) =>
        row.note === `n${n}` && row.freight === (rows[n].freight ?? 1) && row.id === stored[0].id + n;
      expect([stored.length, stored.every(isRight)]).toEqual([rows.length, true]);
    });

    test("of many rows gives what a read gives", async () => {
      const rows = Array.from({ length: 150 }, (_, n) => ({
        label: `${n}`,
        ratio: n ? n / 7 : -0,
        flag: n % 2 ? null : n > 9,
        price: 1.5,
        doc: [n],
      }));
      expect(await db.things.insert(rows)).toStrictEqual(await db.things.orderBy((t) => t.id).toArray());
      const notes = rows.map((_, rank) => ({ body: "", rank }));
      expect(await db.notes.insert(notes)).toStrictEqual(notes);
    });

    test("takes the rows as they are when it is called", async () => {
      const row = { name: "a" };
      const first = db.tags.insert(row);
      row.name = "b";
      expect((await first).name).toBe("a");
    });

    test.each([
      ["orders", { customerId: 1.5 }, "customerId", /fraction/],
      ["orders", { customerId: "1" }, "customerId", /integer, but got a string/],
      ["orders", { customerId: null }, "customerId", /cannot be null/],
      ["orders", { customerId: 1, freight: NaN }, "freight", /NaN/],
      ["orders", { customerId: 1, customer_id: 1 }, "customer_id", /no column.*customerId/],
      ["orders", { customer: { id: 1 } }, "customer", /association/],
      ["lines", { orderId: 1, position: 9, quantity: 1, doubled: 2 }, "doubled", /computes/],
      ["things", { at: new Date(NaN) }, "at", /invalid date/],
      ["things", { at: "2025-01-01" }, "at", /needs a Date/],
      ["things", { day: new Date("2025-03-04T05:00Z") }, "day", /midnight UTC/],
      ["things", { big: 2n ** 63n }, "big", /64 bits/],
      ["things", { flag: 1 }, "flag", /boolean/],
      ["things", { doc: { when: new Date(0) } }, "doc", /cannot hold a date/],
      ["things", { doc: [undefined] }, "doc", /undefined/],
      ["things", { label: "\ud800" }, "label", /surrogate/],
      ["things", { data: "secret" }, "data", /Uint8Array/],
    ])("refuses %s %o before anything is sent", async (table, row, name, message) => {
      const error = await failure(db[table].insert([row]));
      expect(error).toBeInstanceOf(ValidationError);
      expect(error.issues).toEqual([{ table, column: name, row, message: expect.stringMatching(message) }]);
      expect([db.sent, error.message.includes("secret")]).toEqual([[], false]);
    });

    test.each([
      ["unique", () => db.customers.insert({ name: "Ann" })],
      ["unique", () => db.customers.insert({ id: 1, name: "New" })],
      ["foreignKey", () => db.orders.insert({ customerId: 99 })],
      ["foreignKey", () => db.customers.where((c) => c.id === 1).delete()],
      ["notNull", () => db.customers.insert({})],
      ["notNull", () => db.customers.where((c) => c.id === 3).update((c) => ({ name: c.city }))],
      ["check", () => db.orders.insert({ customerId: 1, freight: -1 })],
    ])("a broken constraint has the kind %s", async (kind, write) => {
      const error = await failure(write());
      expect([error instanceof ConstraintError, error.name, error.kind]).toEqual([true, "ConstraintError", kind]);
    });

    test("a view cannot be written", async () => {
      await expect(db.cities.insert({ city: "Rome" })).rejects.toThrow(/is a view/);
      await expect(db.cities.where(() => true).delete()).rejects.toThrow(/is a view/);
    });
  });

  describe("values", () => {
    const row = {
      day: new Date("2025-03-04"),
      at: new Date("2025-03-09T02:30:00.123Z"),
      zoned: new Date("1969-12-31T23:59:59.999Z"),
      flag: false,
      big: -9007199254740993n,
      data: Buffer.from([0, 255, 92]),
      ratio: 0.1 + 0.2,
      price: 19.99,
      label: `a"b\\c,{NULL}'é😀`,
    };

    test.each([[[1, "a", null]], ["text"], ["12"], [{ a: { b: [] } }], [false], [0.1 + 0.2], [1e21]])(
      "read back equal by every way of writing, with the JSON %j",
      async (doc) => {
        const whole = { ...row, doc };
        const [a, b, c] = await db.things.insert([{}, {}, {}]);
        await db.things.insert(whole);
        await db.things.insert([whole, whole]);
        await db.things.upsert({ ...whole, id: a.id });
        await linq.sql`from t in ${db.things} where t.id === ${b.id} select t`.update(whole);
        const work = db.$track();
        Object.assign(await linq.sql`from t in ${work.things} where t.id === ${c.id} select t`.single(), whole);
        await work.$submit();
        expect(await db.things.toArray()).toStrictEqual(Array(6).fill({ id: expect.any(Number), ...whole }));
      },
    );

    test("are found by a query afterwards", async () => {
      await db.things.insert(row);
      for (const [name, value] of Object.entries(row))
        expect([name, await linq.sql`from t in ${db.things} where t[${name}] === ${value} select t`.count()]).toEqual([
          name,
          1,
        ]);
    });

    test.each([[[1, { a: 2 }]], ["text"], [false]])(
      "read back equal when Kysely writes them, with the JSON %j",
      async (doc) => {
        const { id } = await db.kysely
          .insertInto("things")
          .values({ ...row, doc })
          .returning("id")
          .executeTakeFirst();
        expect(await db.things.single()).toStrictEqual({ ...row, id, doc });
        const day = new Date("2025-03-05");
        await db.kysely
          .updateTable("things")
          .set({ day, doc: '{"as":"text"}' })
          .where("day", "=", row.day)
          .where("at", "in", [row.at])
          .execute();
        expect(await db.things.single()).toMatchObject({ day, doc: { as: "text" } });
        const read = await db.kysely
          .selectFrom("things as t")
          .select(["day", "at"])
          .where("t.day", "=", day)
          .executeTakeFirst();
        expect([new Date(read.day), new Date(read.at)]).toEqual([day, row.at]);
      },
    );

    test("an expression copies and computes them", async () => {
      await db.things.insert(row);
      await db.things
        .where(() => true)
        .update((t) => ({
          zoned: t.at,
          at: new Date(t.day.getTime() + 1500),
          flag: t.ratio > 0,
          big: t.big + 1n,
          doc: { list: [1, null] },
          label: t.label.slice(0, 1),
        }));
      expect(await db.things.single()).toMatchObject({
        zoned: row.at,
        at: new Date("2025-03-04T00:00:01.500Z"),
        flag: true,
        big: row.big + 1n,
        doc: { list: [1, null] },
        label: "a",
      });
    });
  });

  describe("upsert", () => {
    test("inserts or updates, in order, and leaves the key and what is left out alone", async () => {
      const rows = [{ code: "new", name: "New" }, { id: 77, code: "jam", stock: 8 }, { code: "tea" }];
      expect(await db.products.upsert(rows, { on: ["code"] })).toEqual([
        { id: expect.any(Number), code: "new", name: "New", stock: 5, version: 1 },
        { id: 2, code: "jam", name: "Jam", stock: 8, version: 2 },
        { id: 1, code: "tea", name: "Tea", stock: 0, version: 2 },
      ]);
      expect(await db.customers.upsert({ id: 1, city: null })).toMatchObject({ name: "Ann", city: null });
      expect(await db.customers.upsert([{ name: "P" }, { name: "Q" }])).toMatchObject([{ name: "P" }, { name: "Q" }]);
    });

    test("refuses a key that is given twice, and one that is not unique", async () => {
      await expect(
        db.customers.upsert([
          { id: 9, name: "a" },
          { id: 9, name: "b" },
        ]),
      ).rejects.toThrow(/given twice/);
      await expect(db.customers.upsert({ name: "a", city: "b" }, { on: ["city"] })).rejects.toThrow(
        /not unique.*\["name"\]/,
      );
      expect(db.sent).toEqual([]);
      await expect(
        db.customers.upsert([
          { id: 1, city: "Rome" },
          { id: 9, name: "Bo" },
        ]),
      ).rejects.toMatchObject({ kind: "unique" });
      expect(await column(db.customers, "city")).toEqual(["London", "Paris", null]);
    });

    test("of one new key by many writers inserts it once", async () => {
      const writers = await Promise.all([1, 2, 3, 4].map(() => db.connect()));
      const rows = await Promise.all(
        writers.map((other) => other.products.upsert({ code: "x", name: "X" }, { on: ["code"] })),
      );
      expect(rows.map(({ version }) => version).sort()).toEqual([1, 2, 3, 4]);
    });
  });

  describe("update and delete", () => {
    test("are one statement, and give the number of rows", async () => {
      expect(await db.orders.where((o) => o.freight > 1000).update((o) => ({ freight: o.freight * 0.9 }))).toBe(1);
      expect(await db.orders.where((o) => o.id > 1).update({ note: "x", freight: undefined })).toBe(2);
      expect(await linq.sql`from o in ${db.orders} where o.customer.city === ${"Paris"} select o`.delete()).toBe(1);
      expect(db.sent).toHaveLength(3);
      expect(await db.orders.orderBy((o) => o.id).toArray()).toMatchObject([
        { freight: 10, note: null },
        { freight: 1800, note: "x" },
      ]);
    });

    test.each([
      [
        "paging",
        () =>
          db.orders
            .orderByDescending((o) => o.freight)
            .skip(1)
            .take(1),
        [3],
      ],
      [
        "a filter after paging",
        () =>
          db.orders
            .orderBy((o) => o.id)
            .take(2)
            .where((o) => o.freight < 100),
        [1],
      ],
      ["a join that repeats rows", () => linq.sql`from o in ${db.orders} from l in o.lines select o`, [1, 3]],
      [
        "the second table of a join",
        () => linq.sql`from c in ${db.customers} from o in c.orders where c.name === "Ann" select o`,
        [1, 2],
      ],
      ["an association", () => db.lines.where((l) => l.quantity > 1).select((l) => l.order), [1]],
      [
        "a left join",
        () =>
          linq.sql`from c in ${db.customers} left join o in ${db.orders} on c.id equals o.customerId where c.id > 1 select o`,
        [3],
      ],
      ["rows that may be absent", () => db.orders.select((o) => (o.id === 2 ? o : null)), [2]],
      ["distinct", () => db.orders.where((o) => o.id < 3).distinct(), [1, 2]],
      ["distinctBy", () => db.orders.orderByDescending((o) => o.freight).distinctBy((o) => o.customerId), [2, 3]],
      ["a union", () => db.orders.where((o) => o.id === 1).union(db.orders.where((o) => o.id === 3)), [1, 3]],
      [
        "the first of each group",
        () => linq.sql`from o in ${db.orders} group o by o.customerId into g select g.maxBy(x => x.freight)`,
        [2, 3],
      ],
      ["a subquery", () => db.orders.where((o) => !o.lines.some((l) => l.quantity > 1)), [2, 3]],
      ["include", () => db.orders.include({ lines: true }).where((o) => o.id === 2), [2]],
      ["fromSql", () => db.orders.fromSql(sql`select * from orders where freight > ${20}`), [2, 3]],
      ["nothing", () => db.orders.where(() => false), []],
    ])("reach exactly the rows of %s", async (_, query, ids) => {
      expect(await query().update((o) => ({ note: o.customer.name }))).toBe(ids.length);
      expect(await column(db.orders, "note")).toEqual(
        ["Ann", "Ann", "Bo"].map((name, n) => (ids.includes(n + 1) ? name : null)),
      );
      expect(await query().delete()).toBe(ids.length);
      expect(await column(db.orders, "id")).toEqual([1, 2, 3].filter((id) => !ids.includes(id)));
    });

    test("tell apart the rows of a table with no key", async () => {
      await db.notes.insert([{ rank: 1 }, { rank: 1 }, { rank: 2 }]);
      expect(
        await db.notes
          .orderBy((n) => n.rank)
          .take(1)
          .delete(),
      ).toBe(1);
      expect((await db.notes.toArray()).map(({ rank }) => rank).sort()).toEqual([1, 2]);
    });

    test("every expression sees the rows as they were", async () => {
      await db.orders
        .where(() => true)
        .update((o) => ({
          freight:
            o.customer.orders.map((x) => x.freight).length + Math.max(...o.customer.orders.map((x) => x.freight)),
        }));
      expect(await column(db.orders, "freight")).toEqual([2002, 2002, 31]);
    });

    test("undefined leaves a column alone in some rows, and a spread changes nothing", async () => {
      await db.customers
        .where(() => true)
        .update((c) => ({ ...c, city: c.id === 1 ? undefined : c.id === 2 ? null : "Rome" }));
      expect(await column(db.customers, "city")).toEqual(["London", null, "Rome"]);
      expect(await db.customers.where((c) => c.id > 1).update({})).toBe(2);
    });

    test("the query's outside expressions are evaluated once", async () => {
      let id = 0;
      await linq.sql`from o in ${db.orders} where o.id === ${() => ++id}() select o`.update({ note: "x" });
      expect([id, await column(db.orders, "note")]).toEqual([1, ["x", null, null]]);
      for (const wrong of [{ at: new Date(NaN) }, { big: 2n ** 64n }, { nope: 1 }])
        await expect(db.things.where(() => true).update(wrong)).rejects.toBeInstanceOf(ValidationError);
    });

    test("the version is raised, and cannot be set", async () => {
      await db.products.where((p) => p.id === 1).update((p) => ({ stock: p.stock + 1 }));
      expect(await column(db.products, "version")).toEqual([2, 1]);
      await expect(db.products.where(() => true).update({ version: 9 })).rejects.toBeInstanceOf(ValidationError);
    });

    test.each([
      [(l) => ({ quantity: l.quantity / 2 }), /quantity.*fraction/],
      [(l) => ({ quantity: Math.sqrt(-l.quantity) }), /quantity.*NaN/],
      [(l) => ({ quantity: l.quantity, qty: 1 }), /qty.*no column/],
      [() => ({ doubled: 1 }), /computes/],
      [() => ({ quantity: "many" }), /needs an integer/],
    ])("%s is a ValidationError", async (changes, message) => {
      const error = await failure(db.lines.where(() => true).update(changes));
      expect([error.name, error.message]).toEqual(["ValidationError", expect.stringMatching(message)]);
      expect(await db.lines.sum((l) => l.quantity)).toBe(11);
    });

    test("a division that comes out whole is written", async () => {
      await db.lines.where((l) => l.quantity > 1).update((l) => ({ quantity: l.quantity / 2 }));
      expect(await db.lines.sum((l) => l.quantity)).toBe(6);
    });

    test("need a filter, and one table's rows", async () => {
      await expect(db.orders.delete()).rejects.toThrow("where(() => true)");
      await expect(db.orders.update({ note: "x" })).rejects.toThrow("where(() => true)");
      await expect(db.orders.where(() => true).delete((o) => o.id === 1)).rejects.toThrow(/no argument/);
      await expect(db.orders.select((o) => ({ id: o.id })).delete()).rejects.toThrow(/rows of a table/);
      await expect(db.orders.where(() => true).update((o) => ({ freight: o.note }))).rejects.toThrow(/holds a number/);
      expect(db.sent).toEqual([]);
    });

    test("workers never claim the same row, and each gets one", async () => {
      await db.tags.insert(Array.from({ length: 12 }, () => ({ name: "free" })));
      const workers = await Promise.all([1, 2, 3, 4].map(() => db.connect()));
      const claim = (n) =>
        workers[n % 4].tags
          .where((t) => t.name === "free")
          .orderBy((t) => t.id)
          .take(1)
          .update({ name: `w${n}` });
      expect(await Promise.all(Array.from({ length: 12 }, (_, n) => claim(n)))).toEqual(Array(12).fill(1));
      expect(new Set(await column(db.tags, "name")).size).toBe(14);
    });

    test.each([
      ["a filter", (tx) => tx.orders.where((o) => o.freight < 100), 1],
      ["a join", (tx) => tx.orders.where((o) => o.freight < 100 && o.customer.name !== ""), 1],
      ["a union", (tx) => tx.orders.where((o) => o.freight < 20).union(tx.orders.where((o) => o.id === 3)), 1],
      ["distinct", (tx) => tx.orders.where((o) => o.freight < 100).distinct(), 1],
    ])("%s still holds for a row that another writer changes meanwhile", async (_, query, count) => {
      const other = await db.connect();
      let deleting;
      await db.$transaction(async (tx) => {
        await tx.orders.where((o) => o.id === 1).update({ freight: 500 });
        deleting = query(other).delete();
        await new Promise((resolve) => setTimeout(resolve, 50));
      });
      expect([await deleting, await column(db.orders, "id")]).toEqual([count, [1, 2]]);
    });
  });

  describe("rules", () => {
    const products = async (p, action) => (p.stock > 4 && p.name === "" ? `${action} of ${p.code}` : undefined);

    test("hold for every write, and see the whole row", async () => {
      const ruled = await db.connect({ rules: { products, tags: (_, action) => action === "delete" && "kept" } });
      const work = ruled.$track();
      const jam = await work.products.single((p) => p.id === 2);
      jam.name = "";
      const writes = [
        () =>
          ruled.products.insert([
            { code: "ok", name: "OK" },
            { code: "x", name: "" },
          ]),
        () => ruled.products.upsert({ id: 2, name: "" }),
        () => ruled.products.upsert({ code: "y", name: "" }),
        () => ruled.products.where(() => true).update({ name: "" }),
        () => ruled.$transaction((tx) => tx.tags.where((t) => t.id === 2).delete()),
        () => work.$submit(),
      ];
      const issues = [];
      for (const write of writes) issues.push(...(await failure(write())).issues);
      expect(issues.map(({ message }) => message)).toEqual([
        "insert of x",
        "update of jam",
        "insert of y",
        "update of jam",
        "kept",
        "update of jam",
      ]);
      expect(issues[5]).toEqual({ table: "products", row: jam, message: "update of jam" });
      expect([await column(db.products, "name"), await db.tags.count()]).toEqual([["Tea", "Jam"], 2]);
      expect(await ruled.products.where((p) => p.id === 1).update({ name: "" })).toBe(1);
    });

    test("may be a Standard Schema, which speaks before a constraint", async () => {
      const ruled = await db.connect({
        rules: { orders: z.object({ id: z.number(), freight: z.number().min(0).max(50) }) },
      });
      for (const freight of [51, -1])
        expect((await failure(ruled.orders.insert({ customerId: 1, freight }))).issues).toMatchObject([
          { table: "orders", column: "freight" },
        ]);
      await expect(ruled.orders.insert({ customerId: 99 })).rejects.toMatchObject({ kind: "foreignKey" });
      expect([
        await ruled.orders.where((o) => o.id === 2).delete(),
        (await ruled.orders.insert({ customerId: 1 })).freight,
      ]).toEqual([1, 1]);
    });

    test("may query the database, and see it as it was", async () => {
      const ruled = await db.connect({
        rules: {
          tags: async ({ name }) =>
            (await linq.sql`from t in ${ruled.tags} where t.name === ${name} select t`.any()) && "taken",
        },
      });
      await expect(ruled.tags.insert({ name: "hot" })).rejects.toThrow("tags: taken");
      await Promise.all(Array.from({ length: 12 }, (_, n) => ruled.tags.insert({ name: `t${n}` })));
      expect(await db.tags.count()).toBe(14);
    });

    test.each(["tags", "notes"])("that query the database see every row of %s that is written", async (table) => {
      const name = table === "tags" ? "name" : "body";
      await db[table].insert(Array.from({ length: 200 }, (_, n) => ({ [name]: `n${n}` })));
      await db.productTags.where(() => true).delete();
      const seen = new Set();
      const rule = async (row) => void (seen.add(row[name]), seen.size > 1 || (await ruled.staff.count()));
      const ruled = await db.connect({ rules: { [table]: rule } });
      const names = async () => (await db[table].toArray()).map((row) => row[name]);
      const before = await names();
      const toss = sqlFunction("boolean", { sqlite: "random() > 0", postgres: "random() > 0.5" });
      const deleting = linq.sql`from r in ${ruled[table]} where ${toss}() select r`.delete();
      if (dialect === "sqlite") await expect(deleting).rejects.toThrow(/had not seen/);
      else await deleting;
      const after = await names();
      expect(before.filter((it) => !after.includes(it))).toEqual(
        dialect === "sqlite" ? [] : before.filter((it) => seen.has(it)),
      );
      seen.clear();
      expect(await ruled[table].where(() => true).delete()).toBe(after.length);
    });

    test("that throw, or are misnamed, let nothing through", async () => {
      const ruled = await db.connect({ rules: { tags: () => Promise.reject(new Error("broken")), notes: () => true } });
      await expect(ruled.tags.insert({ name: "x" })).rejects.toThrow("broken");
      await expect(ruled.notes.insert({})).rejects.toThrow(/message or nothing/);
      await expect(db.connect({ rules: { product: products } })).rejects.toThrow(/'product', which is no table/);
      expect([await db.tags.count(), await db.notes.count()]).toEqual([2, 0]);
    });
  });

  test("log is told of each statement, with its parameters and time", async () => {
    const entries = [];
    const logged = await db.connect({ log: (entry) => entries.push(entry) });
    await logged.tags.insert({ name: "x" });
    await failure(logged.customers.insert({ name: "Ann" }));
    expect(entries).toEqual([
      { sql: expect.stringMatching(/^insert/), parameters: ["x"], milliseconds: expect.any(Number) },
      expect.objectContaining({ error: expect.any(Error) }),
    ]);
  });
});

describe("SQLite's dates", () => {
  const stored = {
    plain: ["'2020-01-01 10:00:00'", "2025-03-04 05:06:07", "2025-03-04 05:06:07.500"],
    iso: ["'2020-01-01T10:00:00.000Z'", "2025-03-04T05:06:07.000Z", "2025-03-04T05:06:07.500Z"],
    micro: ["'2020-01-01 10:00:00.123456'", "2025-03-04 05:06:07.000000", "2025-03-04 05:06:07.500000"],
    zoned: ["'2020-01-01 10:00:00-02:00'", "2025-03-04 05:06:07+00:00", "2025-03-04 05:06:07.500+00:00"],
    seconds: ["1577872800", 1741064767, 1741064767.5],
    millis: ["1577872800000", 1741064767000, 1741064767500],
  };
  const names = Object.keys(stored);
  const db = useShop(
    "sqlite",
    `create table times (id integer primary key, ${names.map((name) => `${name} datetime`)});
     insert into times values (1, ${names.map((name) => stored[name][0])});
     create table codes (code uuid);
     create table later (id integer primary key, at datetime, made datetime default current_timestamp, epoch datetime default (unixepoch()));`,
    ["delete from times where id > 1", "delete from later"],
    {},
  );
  const dates = [new Date("2025-03-04T05:06:07Z"), new Date("2025-03-04T05:06:07.500Z")];
  const all = (value) => Object.fromEntries(names.map((name) => [name, value]));

  test.each([0, 1])("are written as each column stores them (%i)", async (which) => {
    const expected = Object.fromEntries(names.map((name) => [name, stored[name][which + 1]]));
    expect(await db.times.insert(all(dates[which]))).toMatchObject(all(dates[which]));
    await db.kysely.insertInto("times").values(all(dates[which])).execute();
    await db.times.insert({ millis: dates[which] });
    await db.times
      .where((t) => t.id === 4)
      .update((t) => ({ plain: t.millis, iso: t.millis, micro: t.millis, zoned: t.millis, seconds: t.millis }));
    expect(await db.raw(`select ${names} from times where id > 1`)).toEqual([expected, expected, expected]);
  });

  test("unlike them, text that a column would turn into a number is refused", async () => {
    await expect(db.codes.insert({ code: "1e5" })).rejects.toThrow(/as a number/);
    expect(await db.codes.insert({ code: "1e5x" })).toEqual({ code: "1e5x" });
  });

  test("in a column that was empty follow its later values, or else its default", async () => {
    await db.raw("insert into later values (1, '2020-01-01T10:00:00', null, null)");
    await db.later.insert({ at: dates[0], made: dates[0], epoch: dates[0] });
    expect(await db.raw("select at, made, epoch from later where id = 2")).toEqual([
      { at: "2025-03-04T05:06:07", made: "2025-03-04 05:06:07", epoch: 1741064767 },
    ]);
  });
});

describe.runIf(dialects.includes("postgres"))("PostgreSQL's own types", () => {
  const db = useShop(
    "postgres",
    `create type role as enum ('admin', 'sub admin'); create domain percent as numeric(5, 2);
     create collation blind (provider = icu, locale = 'und-u-ks-level2', deterministic = false);
     create table items (id integer generated always as identity primary key, role role, roles role[], tags text[], grid integer[], days date[],
       docs jsonb[], blobs bytea[], bigs bigint[], code char(3), short varchar(2), small smallint, share percent, exact numeric, weight real,
       second timestamp(0), old timestamptz, address inet, doc jsonb, ref uuid, bits bit(3), mail text collate blind unique);`,
    ["delete from items"],
    {},
  );
  const row = {
    role: "admin",
    roles: ["sub admin"],
    tags: ['a"\\', "NULL", null, ""],
    grid: [
      [1, 2],
      [3, 4],
    ],
    days: [new Date("2025-03-04")],
    docs: [[1], "a", { b: 1 }],
    blobs: [Buffer.from([0, 92])],
    bigs: [2n ** 62n],
    code: "ab",
    short: "😀😀",
    small: -32768,
    share: 999.99,
    exact: "12345678901234567890.123",
    weight: 0.1,
    second: new Date(1000),
    old: new Date("-000043-03-15T12:00:00Z"),
    address: "10.0.0.0/8",
    doc: "text",
    ref: "0b0e4c1e-7a53-4f0e-9d55-2f3f1b9a6c01",
    bits: "101",
  };

  test("read back equal, alone, in bulk and in an update", async () => {
    const { id } = await db.items.insert({});
    await db.items.upsert({ id, ...row });
    await db.items.insert([row, row]);
    await db.items.insert(row);
    await db.items
      .where(() => true)
      .update((i) => ({ role: i.small < 0 ? "admin" : "sub admin", old: new Date(i.old.getTime()) }));
    expect(await db.items.toArray()).toEqual(Array(4).fill({ ...row, id: expect.any(Number), mail: null }));
    expect((await db.items.insert({ share: 0.1 + 0.2 })).share).toBe(0.3);
  });

  test.each([
    { id: 1 },
    { role: "boss" },
    { roles: ["boss"] },
    { tags: [1] },
    { short: "abc" },
    { short: "a\0" },
    { code: "a " },
    { small: 32768 },
    { share: 1000 },
    { share: 1.005 },
    { exact: "1e" },
    { weight: 1e300 },
    { second: new Date(1500) },
    { doc: "\0" },
    { ref: "x" },
  ])("%o is refused before anything is sent", async (given) => {
    expect([(await failure(db.items.insert(given))).issues[0].column, db.sent]).toEqual([Object.keys(given)[0], []]);
  });

  test("what only the database can judge is refused too, and not repeated", async () => {
    const error = await failure(db.items.insert({ address: "hunter2" }));
    expect([error.name, error.message]).toEqual([
      "ValidationError",
      "items: The database refused a value: invalid input syntax for type inet.",
    ]);
  });

  test("an upsert goes by the database's equality", async () => {
    await expect(db.items.upsert([{ mail: "a" }, { mail: "A" }], { on: ["mail"] })).rejects.toThrow(/given twice/);
    await db.items.insert({ mail: "a" });
    expect(await db.items.upsert({ mail: "A", small: 1 }, { on: ["mail"] })).toMatchObject({ mail: "a", small: 1 });
  });
});
