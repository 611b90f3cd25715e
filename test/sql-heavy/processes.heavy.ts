import { fork } from "node:child_process";
import { once } from "node:events";
import { describe, expect, test } from "vitest";
import { dialects } from "../sql/databases.js";
import { column, useShop } from "../sql/writes/shop.js";

describe.each(dialects)("%s", (dialect) => {
  const db = useShop(dialect);

  /** Gives each job's result, or the signal that ended its process. */
  async function together(jobs) {
    const children = jobs.map(() => fork(new URL("worker.mjs", import.meta.url), { execArgv: [] }));
    const endings = children.map(async (child) => {
      let last;
      child.on("message", (message) => (last = message));
      const [code, signal] = await once(child, "close");
      if (code) throw new Error(`A worker ended with ${code}.`);
      return signal ?? last.result;
    });
    const ready = children.map(
      (child, index) => (child.send({ model: db.model, url: db.url, ...jobs[index] }), once(child, "message")),
    );
    await Promise.race([Promise.all(ready), Promise.all(endings)]);
    for (const child of children) child.send("go");
    return Promise.all(endings);
  }

  test("processes that read, add one and retry lose no update", async () => {
    await together(Array(4).fill({ job: "count" }));
    expect(await db.products.single((p) => p.id === 1)).toMatchObject({ stock: 100, version: 101 });
    expect((await db.lines.single((l) => l.orderId === 3)).quantity).toBe(101);
  });

  test("processes never claim the same row", async () => {
    await db.tags.insert(Array(400).fill({ name: "free" }));
    const workers = ["a", "b", "c", "d"];
    const claimed = await together(workers.map((name) => ({ job: "claim", name })));
    const names = await column(db.tags, "name");
    expect([claimed, claimed.reduce((a, b) => a + b)]).toEqual([
      workers.map((name) => names.filter((it) => it === name).length),
      400,
    ]);
  });

  test("a process that is killed after any statement of a submit leaves all of it or none", async () => {
    const state = async () => [await db.customers.count((c) => c.city === "Moved"), await db.orders.count()];
    let kills = 0;
    // The first two statements are the job's reads.
    for (let killAt = 3; (await state())[0] === 0; killAt++, kills++) {
      expect(await state()).toEqual([0, 3]);
      expect(await together([{ job: "submit", killAt }])).toEqual(["SIGKILL"]);
    }
    expect([await state(), kills > 5]).toEqual([[4, 1502], true]);
  });

  test("an insert of 200,000 rows of two shapes gives them in order", async () => {
    const rows = Array.from({ length: 200_000 }, (_, n) => (n % 2 ? { rank: n } : { rank: n, body: "x" }));
    expect(
      (await db.notes.insert(rows)).every(({ rank, body }, n) => rank === n && body === (n % 2 ? null : "x")),
    ).toBe(true);
  });

  test("a query in Kysely's transaction, or behind one that has stalled, never hangs", async () => {
    const inside = db.kysely.transaction().execute(() => db.tags.count());
    let begin;
    const outside = new Promise((resolve) => (begin = resolve)).then(() => db.tags.count());
    const outcomes = [await inside.catch(String), await db.$transaction(() => (begin(), outside)).catch(String)];
    expect(outcomes).toEqual(
      dialect === "sqlite" ? [expect.stringMatching(/wait forever/), expect.stringMatching(/30 seconds/)] : [2, 2],
    );
  });
});
