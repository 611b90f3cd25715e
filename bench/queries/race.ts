import { fork, type ChildProcess } from "node:child_process";
import type { Request } from "./contest.js";
import { median } from "./timing.js";
import type { Workload } from "./workloads.js";

export interface Entrant {
  readonly name: string;
  /** The path of a program that calls `contest`. */
  readonly program: string;
  readonly orders: number;
}

/** Milliseconds, by entrant and workload. */
export type Times = Record<string, Partial<Record<Workload, number>>>;

const TURNS = 7;
export const FEWEST_TURNS = 3;
/** An entrant that takes so many times as long as the quickest has its time after the fewest turns. */
const FAR_BEHIND = 3;

function ask<Answer>(child: ChildProcess, request: Request): Promise<Answer> {
  return new Promise((resolve, reject) => {
    const fail = (): void => reject(new Error(`A contestant ended during '${request.workload}'.`));
    child.once("exit", fail).once("message", (answer) => {
      child.off("exit", fail);
      resolve(answer as Answer);
    });
    child.send(request);
  });
}

/** Each entrant has a process. They take turns, so that a slow spell of the machine falls on all alike. */
export async function race(
  entrants: readonly Entrant[],
  workloads: readonly Workload[],
  mostTurns = TURNS,
): Promise<Times> {
  const runners = entrants.map((entrant) => ({
    ...entrant,
    child: fork(entrant.program, [String(entrant.orders)], { execArgv: ["--expose-gc"] }),
  }));
  const times: Times = Object.fromEntries(entrants.map(({ name }) => [name, {}]));
  try {
    for (const workload of workloads) {
      const expected = new Map<number, string>();
      for (const { name, orders, child } of runners) {
        const digest = await ask<string>(child, { task: "warm up", workload });
        if (digest !== (expected.get(orders) ?? digest))
          throw new Error(`${name} gave another result for '${workload}'.`);
        expected.set(orders, digest);
      }
      const turns = runners.map((runner) => ({ ...runner, samples: [] as number[] }));
      for (let turn = 0; turn < mostTurns; turn++) {
        const quickest = Math.min(...turns.map(({ samples }) => median(samples)));
        for (const { child, samples } of turns)
          if (turn < FEWEST_TURNS || median(samples) < FAR_BEHIND * quickest)
            samples.push(await ask(child, { task: "time", workload }));
      }
      for (const { name, samples } of turns) times[name]![workload] = median(samples);
    }
  } finally {
    for (const { child } of runners) child.kill();
  }
  return times;
}
