// One contestant's process. It runs a workload whenever it is asked to.
import { createHash } from "node:crypto";
import { makeData } from "./data.js";
import { meanTime } from "./timing.js";
import type { Contestant, Workload } from "./workloads.js";

export interface Request {
  readonly task: "warm up" | "time";
  readonly workload: Workload;
}

const TURN_MILLISECONDS = 100;

/** Groups are compared in any order, since lodash keeps them in an object, which puts integer keys in order. */
function digest(workload: Workload, result: unknown): string {
  const rows = (Array.isArray(result) ? result : [result]).map((row) => JSON.stringify(row));
  return createHash("sha1")
    .update((workload === "group" ? rows.sort() : rows).join())
    .digest("hex");
}

/** Answers a warm-up with a digest of the result, and a turn with its time in milliseconds. */
export function contest(contestant: Contestant): void {
  const data = makeData(Number(process.argv[2]));
  process.on("message", ({ task, workload }: Request) => {
    const run = (): unknown => contestant[workload](data);
    if (task === "time") return void process.send!(meanTime(run, TURN_MILLISECONDS));
    const result = digest(workload, run());
    gc!();
    meanTime(run, 2 * TURN_MILLISECONDS);
    process.send!(result);
  });
}
