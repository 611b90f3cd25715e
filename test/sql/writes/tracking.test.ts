import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { describe, expect, test, vi } from "vitest";
import { linq } from "../../../runtime/index.js";
import { ConflictError } from "../../../sql/index.js";
import { dialects } from "../databases.js";
import { column, failure, useShop } from "./shop.js";

const NONE = { added: [], changed: [], removed: [] };
const byId = (table, id) => linq.sql`from r in ${table} where r.id === ${id} select r`.single();

describe.each(dialects)("%s", (dialect) => {
  const db = useShop(dialect);
  const writes = () => db.sent.filter((text) => /^(insert|update|delete)/.test(text));
  const customersOf = (work) =>
    work.customers
      .include({ orders: true })
      .orderBy((c) => c.id)
      .toArray();

  test("a key has one plain object, wherever it arrives, and a later read keeps changes", async () => {
    const work = db.$track();
    const ann = await byId(work.customers, 1);
    ann.city = "Lisbon";
    const { owner, nested } = await work.orders
      .where((o) => o.id === 1)
      .select((o) => ({ owner: o.customer, nested: [o.customer.orders.map((x) => x.customer)] }))
      .single();
    const key = await work.orders
      .groupBy((o) => o.customer)
      .select((g) => g.key)
      .single((c) => c.id === 1);
    for (const same of [
      owner,
      nested[0][1],
      key,
      (await customersOf(work))[0],
      await work.customers
        .where((c) => c.id === 1)
        .stream()
        .first(),
    ])
      expect(same).toBe(ann);
    expect([ann.city, ann.orders.length, Object.getPrototypeOf(ann)]).toEqual(["Lisbon", 2, Object.prototype]);
    expect(await byId(db.$track().customers, 1)).not.toBe(ann);
  });

  test("a submit writes a graph, and puts generated values on it", async () => {
    const work = db.$track();
    const [ann] = await customersOf(work);
    ann.city = "Lisbon";
    const order = work.orders.add({ customer: ann, freight: 5 });
    const fresh = work.customers.add({ name: "New", orders: [{ lines: [{ position: 1, quantity: 2 }] }] });
    const gone = ann.orders[0];
    work.orders.remove(gone);
    expect(work.$changes()).toEqual({
      added: [order, fresh, fresh.orders[0], fresh.orders[0].lines[0]],
      changed: [ann],
      removed: [gone],
    });
    await work.$submit();
    expect(order).toMatchObject({ id: expect.any(Number), customerId: 1, note: null });
    expect(fresh.orders[0]).toMatchObject({
      customerId: fresh.id,
      freight: 1,
      lines: [{ orderId: fresh.orders[0].id, doubled: 4 }],
    });
    expect([ann.orders.map(({ id }) => id), work.$changes()]).toEqual([[2, order.id], NONE]);
    expect(await byId(work.orders, order.id)).toBe(order);
    expect(await db.orders.count()).toBe(4);
    db.sent.length = 0;
    await work.$submit();
    expect(db.sent).toEqual([]);
  });

  test("a row moves by a collection, by its parent or by its key, and the other two follow", async () => {
    const work = db.$track();
    const [ann, bo, cy] = await customersOf(work);
    const [a, b, c] = await work.orders
      .include({ customer: true })
      .orderBy((o) => o.id)
      .toArray();
    bo.orders.push(a);
    b.customer = cy;
    c.customerId = 1;
    await work.$submit();
    expect([await column(db.orders, "customerId"), [a, b, c].map((o) => o.customer.id)]).toEqual([
      [2, 3, 1],
      [2, 3, 1],
    ]);
    expect([[ann, bo, cy].map(({ orders }) => orders.map(({ id }) => id)), work.$changes()]).toEqual([
      [[3], [1], [2]],
      NONE,
    ]);
  });

  test("a row that is taken out loses its key, or is an error if it cannot", async () => {
    const work = db.$track();
    const boss = await work.staff.include({ staff: true }).single((s) => s.id === 1);
    boss.staff.shift();
    await work.staff.include({ staff: true }).toArray();
    await work.$submit();
    expect(await column(db.staff, "bossId")).toEqual([null, null, 1]);
    const [ann] = await customersOf(work);
    const order = ann.orders.pop();
    expect((await failure(work.$submit())).issues).toMatchObject([
      { table: "orders", column: "customerId", row: order },
    ]);
    work.orders.remove(order);
    await work.$submit();
    expect(await column(db.orders, "id")).toEqual([1, 3]);
  });

  test("a row whose key holds its parent's can move", async () => {
    const work = db.$track();
    const [first, second] = await work.orders
      .include({ lines: true })
      .orderBy((o) => o.id)
      .toArray();
    const line = first.lines.pop();
    second.lines.push(line);
    work.orders.remove(first);
    await work.$submit();
    expect(await work.lines.single((l) => l.orderId === 2)).toBe(line);
    expect([await db.lines.count(), work.$changes()]).toEqual([2, NONE]);
  });

  test("a many-to-many collection writes its link table", async () => {
    const work = db.$track();
    const [tea, jam] = await work.products
      .include({ tags: true })
      .orderBy((p) => p.id)
      .toArray();
    const [hot, sweet] = await work.tags
      .include({ products: true })
      .orderBy((t) => t.id)
      .toArray();
    tea.tags.pop();
    jam.tags.push(sweet, { name: "new" });
    sweet.products.push(jam, tea);
    await work.$submit();
    const links = await db.productTags.select((l) => l.product.code + " " + l.tag.name).toArray();
    expect(links.sort()).toEqual(["jam new", "jam sweet", "tea sweet"]);
    expect([hot.products.length, tea.tags.map(({ name }) => name), work.$changes()]).toEqual([0, ["sweet"], NONE]);
  });

  describe("the order of writes", () => {
    test("breaks cycles through a nullable key, in inserts and in deletes", async () => {
      const work = db.$track();
      const customer = work.customers.add({ name: "New" });
      const order = (customer.favourite = { customer });
      const [a, b, self]: any[] = [{ name: "a" }, { name: "b" }, { name: "self" }];
      [a.boss, b.boss, self.boss] = [b, a, self];
      work.staff.add(a);
      work.staff.add(self);
      await work.$submit();
      expect([customer.favouriteId, a.bossId, b.bossId, self.bossId]).toEqual([order.id, b.id, a.id, self.id]);
      expect(await byId(db.customers, customer.id)).toMatchObject({ favouriteId: order.id });
      work.customers.remove(customer);
      work.orders.remove(order);
      await work.$submit();
      expect([await db.customers.count(), await db.orders.count()]).toEqual([3, 3]);
    });

    test("lets a name be removed and added again, passed on, or swapped where it can be null", async () => {
      const work = db.$track();
      const [ann, bo, cy] = await customersOf(work);
      const again = work.customers.add({ name: "Cy" });
      work.customers.remove(cy);
      [ann.name, bo.name] = ["Bo", "Zed"];
      const [di, ed] = await work.staff.orderBy((s) => s.id).toArray();
      [di.badge, ed.badge] = ["b", "a"];
      await work.$submit();
      expect([await column(db.customers, "name"), await column(db.staff, "badge")]).toEqual([
        ["Bo", "Zed", "Cy"],
        ["b", "a", null],
      ]);
      work.customers.remove(again);
      const same = work.customers.add({ id: again.id, name: "Same" });
      await work.$submit();
      expect(await byId(work.customers, again.id)).toBe(same);
    });

    test("follows keys that are given as values", async () => {
      const work = db.$track();
      work.lines.add({ orderId: 50, position: 1, quantity: 1 });
      work.orders.add({ id: 50, customerId: 60 });
      work.customers.add({ id: 60, name: "New" });
      await work.$submit();
      expect(await db.lines.count((l) => l.order.customer.name === "New")).toBe(1);
    });

    test("never lets a cascade take a new row in silence", async () => {
      const work = db.$track();
      const order = await byId(work.orders, 1);
      work.orders.remove(order);
      (await work.lines.single((l) => l.orderId === 3)).quantity++;
      work.lines.add({ orderId: 1, position: 9, quantity: 1 });
      await expect(work.$submit()).rejects.toMatchObject({ kind: "foreignKey" });
    });
  });

  test("what a delete does to tracked rows is on them afterwards", async () => {
    const work = db.$track();
    const [boss, ed] = await work.staff.orderBy((s) => s.id).toArray();
    const order = await work.orders.include({ lines: true }).single((o) => o.id === 1);
    const [edited, untouched] = order.lines;
    edited.quantity++;
    work.staff.remove(boss);
    work.orders.remove(order);
    await work.$submit();
    ed.name = "Eddie";
    untouched.quantity++;
    expect([ed.bossId, work.$changes()]).toEqual([null, { ...NONE, changed: [ed] }]);
    await work.$submit();
  });

  test("changes inside a date, JSON or bytes are written, also through a reference that was kept", async () => {
    const { id } = await db.things.insert({ at: new Date(0), doc: { list: [1] }, data: Buffer.from([1]) });
    const work = db.$track();
    const thing = await byId(work.things, id);
    const { list } = thing.doc;
    thing.at.setUTCFullYear(2000);
    list.push(2);
    thing.data[0] = 2;
    await work.$submit();
    list.push(3);
    await work.$submit();
    expect(await db.things.single()).toMatchObject({
      at: new Date("2000-01-01"),
      doc: { list: [1, 2, 3] },
      data: Buffer.from([2]),
    });
  });

  test("microseconds, a float and JSON's spacing are no conflict, and are not rewritten", async () => {
    await db.raw(
      `insert into things (id, at, ratio, doc) values (1, '2024-01-01 10:00:00.123756', 0.30000000000000004, '{ "a" :  1.0 }')`,
    );
    await db.raw("insert into events values ('2024-01-01 10:00:00.123756', 'a')");
    const stored = () =>
      db.raw(
        "select cast(t.at as text) as at, cast(doc as text) as doc, cast(e.at as text) as key from things t, events e",
      );
    const before = await stored();
    const work = db.$track();
    (await work.things.single()).label = "x";
    (await work.events.single()).name = "b";
    await work.$submit();
    expect([await stored(), (await db.things.single()).label, (await db.events.single()).name]).toEqual([
      before,
      "x",
      "b",
    ]);
  });

  test("a version and a trigger's values arrive on the object", async () => {
    const work = db.$track();
    const [tea, post] = [await byId(work.products, 1), work.posts.add({ title: "A" })];
    tea.stock++;
    await work.$submit();
    expect([tea.version, post.slug]).toEqual([2, "a"]);
    post.title = "B";
    await work.$submit();
    expect([tea.version, post.slug]).toEqual([2, "b"]);
  });

  test("a submit that fails leaves the objects and the database as they were, and can be called again", async () => {
    const work = db.$track();
    const [ann] = await customersOf(work);
    ann.city = "Lisbon";
    const fresh = work.customers.add({ name: "New", orders: [{ freight: -1 }] });
    const before = structuredClone([ann, fresh]);
    await expect(work.$submit()).rejects.toMatchObject({ kind: "check" });
    expect([[ann, fresh], await column(db.customers, "city")]).toStrictEqual([before, ["London", "Paris", null]]);
    fresh.orders[0].freight = 1;
    await work.$submit();
    expect(await column(db.customers, "city")).toEqual(["Lisbon", "Paris", null, null]);
  });

  test("edits that are made during a submit stay pending, and two submits do not write twice", async () => {
    const work = db.$track();
    const [ann, bo] = await customersOf(work);
    ann.city = "First";
    const [kept, dropped] = [work.tags.add({ name: "kept" }), work.tags.add({ name: "dropped" })];
    const submitting = work.$submit();
    ann.city = "Second";
    kept.name = "renamed";
    work.tags.remove(dropped);
    bo.orders.push({ freight: 7 });
    const [read] = await Promise.all([work.tags.toArray(), submitting]);
    expect(read.filter(({ id }) => id > 2).every((tag) => tag === kept || tag === dropped)).toBe(true);
    expect([(await byId(db.customers, 1)).city, work.$changes()]).toEqual([
      "First",
      { added: [bo.orders[1]], changed: [ann, kept], removed: [dropped] },
    ]);
    await Promise.all([work.$submit(), work.$submit()]);
    expect([await column(db.tags, "name"), await db.orders.count()]).toEqual([["hot", "sweet", "renamed"], 4]);
  });

  test("what is added and removed again is never written", async () => {
    const work = db.$track();
    const [ann] = await customersOf(work);
    ann.orders.push({ freight: 1 });
    work.orders.remove(ann.orders[2]);
    work.tags.remove(work.tags.add({ name: "x" }));
    work.customers.remove(ann);
    work.customers.add(ann);
    await work.$submit();
    await work.$submit();
    expect([writes(), ann.orders.length]).toEqual([[], 2]);
  });

  test("what cannot be written is an error, and is never dropped", async () => {
    await db.notes.insert({ rank: 1 });
    const attempts: [(work) => Promise<unknown>, RegExp][] = [
      [async (work) => ((await byId(work.customers, 1)).citty = "x"), /citty.*no column/],
      [async (work) => ((await byId(work.customers, 1)).name = 1), /needs a string/],
      [async (work) => (await byId(work.products, 1)).version++, /version/],
      [async (work) => (await work.lines.first()).doubled++, /computes/],
      [async (work) => (await work.notes.first()).rank++, /no primary key/],
      [async (work) => ((await work.cities.first()).city = "x"), /is a view/],
      [async (work) => work.customers.remove(await db.customers.first()), /this unit of work tracks/],
      [async (work) => work.orders.add({ customer: await work.tags.first() }), /a row of 'tags'/],
      [
        async (work) =>
          Object.assign(await byId(work.orders, 1), { customerId: 2, customer: await byId(work.customers, 3) }),
        /also been given/,
      ],
    ];
    for (const [attempt, message] of attempts) {
      const work = db.$track();
      await expect(attempt(work).then(work.$submit)).rejects.toThrow(message);
    }
    expect(writes()).toHaveLength(1);
  });

  describe("a conflict", () => {
    test("lists each row that has changed or gone, and writes nothing", async () => {
      const work = db.$track();
      const [ann, bo, cy] = await customersOf(work);
      [ann.name, bo.name, cy.name] = ["A", "B", "C"];
      work.orders.remove(ann.orders[1]);
      await db.customers.where((c) => c.id === 1).update({ city: "Rome" });
      await db.customers.where((c) => c.id === 3).delete();
      await db.orders.where((o) => o.id === 2).update({ note: "x" });
      const error = await failure(work.$submit());
      expect(error).toBeInstanceOf(ConflictError);
      expect(new Set(error.conflicts)).toStrictEqual(
        new Set([
          { table: "customers", row: ann, database: await byId(db.customers, 1) },
          { table: "customers", row: cy },
          { table: "orders", row: ann.orders[1], database: await byId(db.orders, 2) },
        ]),
      );
      expect(await column(db.customers, "name")).toEqual(["Ann", "Bo"]);
      for (const { row } of error.conflicts) await work.$refresh(row, "keepChanges");
      await work.$submit();
      expect([await column(db.customers, "name"), ann.city, await column(db.orders, "id")]).toEqual([
        ["A", "B"],
        "Rome",
        [1, 3],
      ]);
    });

    test("is settled by 'overwrite', which drops a removal and a move too", async () => {
      const work = db.$track();
      const [ann, bo] = await customersOf(work);
      const [first, second] = ann.orders;
      first.freight = 1;
      bo.orders.push(ann.orders.shift());
      work.orders.remove(second);
      await db.orders.where((o) => o.id === 1).update({ note: "x" });
      for (const row of [first, second]) await work.$refresh(row, "overwrite");
      expect([first.freight, first.note, bo.orders.length, work.$changes()]).toEqual([10, "x", 1, NONE]);
    });

    test("is found by the version, where there is one", async () => {
      const work = db.$track();
      const [tea, jam] = await work.products.orderBy((p) => p.id).toArray();
      tea.stock = jam.stock = 9;
      await db.products.where((p) => p.id === 2).update({ name: "Jam" });
      expect((await failure(work.$submit())).conflicts).toMatchObject([{ row: jam, database: { version: 2 } }]);
    });

    test("is found for an attached row", async () => {
      const original = await byId(db.customers, 1);
      const submit = (changes) => {
        const work = db.$track();
        work.customers.attach({ ...original, ...changes }, original);
        return work.$submit();
      };
      await submit({ city: "Rome" });
      await expect(submit({ name: "Anna" })).rejects.toBeInstanceOf(ConflictError);
      expect(() => db.$track().customers.attach({ id: 1, name: "x" }, { id: 1 })).toThrow(/original lacks it/);
      const work = db.$track();
      const known = await byId(work.customers, 1);
      expect(work.customers.attach({ ...original, name: "Anna" }, original)).toBe(known);
      await expect(work.$submit()).rejects.toBeInstanceOf(ConflictError);
    });

    test.each(["products", "lines"])("keeps writers that add one to %s from losing an update", async (table) => {
      const name = table === "lines" ? "quantity" : "stock";
      const row = (from) => (table === "lines" ? from.lines.single((l) => l.orderId === 3) : byId(from.products, 1));
      const start = (await row(db))[name];
      const addOne = async (source) => {
        const work = source.$track();
        (await row(work))[name]++;
        await work
          .$submit()
          .catch((error) => (error instanceof ConflictError ? addOne(source) : Promise.reject(error)));
      };
      const other = await db.connect();
      await Promise.all(Array.from({ length: 8 }, (_, n) => addOne(n % 2 ? db : other)));
      expect((await row(db))[name]).toBe(start + 8);
    });
  });

  test("in a transaction, a submit is part of it", async () => {
    const failing = db.$transaction(async (tx) => {
      const work = tx.$track();
      const tag = work.tags.add({ name: null });
      await failure(work.$submit());
      tag.name = "x";
      await work.$submit();
      throw new Error(`${await tx.tags.count()} tags`);
    });
    await expect(failing).rejects.toThrow("3 tags");
    expect(await db.tags.count()).toBe(2);
  });

  test("a unit of work that is dropped is collected", async () => {
    setFlagsFromString("--expose-gc");
    const dropped = await (async () => {
      const work = db.$track();
      const [ann] = await customersOf(work);
      ann.city = "x";
      await work.$submit();
      return new WeakRef(ann);
    })();
    let isCollected = false;
    const registry = new FinalizationRegistry(() => (isCollected = true));
    registry.register(dropped.deref(), 0);
    await vi.waitFor(
      () => (runInNewContext("gc")(), expect([isCollected, registry]).toEqual([true, registry])),
      20_000,
    );
  });
});
