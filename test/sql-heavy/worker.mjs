// A program that uses the built package. It starts its job when told to, so that several can start together.
import { once } from "node:events";
import { ConflictError, connectModel } from "../../dist/sql.js";

const [{ model, url, job, name, killAt }] = await once(process, "message");
let statements = 0;
const log = () => ++statements === killAt && process.kill(process.pid, "SIGKILL");
const db = await connectModel(model, url, { log });

const JOBS = {
  async count() {
    for (let done = 0; done < 25;) {
      const work = db.$track();
      (await work.products.single((p) => p.id === 1)).stock++;
      (await work.lines.single((l) => l.orderId === 3)).quantity++;
      try {
        await work.$submit();
        done++;
      } catch (error) {
        if (!(error instanceof ConflictError)) throw error;
      }
    }
  },

  async claim() {
    let claimed = 0;
    while (
      await db.tags
        .where((t) => t.name === "free")
        .take(1)
        .update({ name })
    )
      claimed++;
    return claimed;
  },

  async submit() {
    const work = db.$track();
    for (const customer of await work.customers.toArray()) customer.city = "Moved";
    work.orders.remove(await work.orders.single((o) => o.id === 2));
    // Enough that SQLite writes pages to the file before the commit.
    work.customers.add({
      name: "New",
      city: "Moved",
      orders: Array.from({ length: 1500 }, () => ({ note: "x".repeat(15_000) })),
    });
    statements = 0;
    await work.$submit();
    return statements;
  },
};

process.send("ready");
await once(process, "message");
process.send({ result: await JOBS[job]() });
await db.close();
process.disconnect();
