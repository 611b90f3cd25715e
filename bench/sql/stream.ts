// How much memory a stream of a million rows holds.
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import type { linq as Linq } from "../../runtime/index.js";
import type { Tables } from "./chains.js";

const SAMPLE_EVERY = 100_000;

setFlagsFromString("--expose-gc");
const collect: () => void = runInNewContext("gc");

function liveBytes(): number {
  collect();
  return process.memoryUsage().heapUsed;
}

/** The growth of the live heap, at its greatest. */
export async function measureStream(linq: typeof Linq, db: Tables): Promise<{ rows: number; megabytes: number }> {
  const before = liveBytes();
  let most = before;
  let rows = 0;
  for await (const _ of linq.sql`from o in ${db.orders} from c in ${db.customers} where c.id <= 10 select o`.stream()) {
    if (++rows % SAMPLE_EVERY === 0) most = Math.max(most, liveBytes());
  }
  return { rows, megabytes: (most - before) / 1e6 };
}
