// What a query costs besides its rows: a call on few of them, the first call of all, and memory.
import { execFileSync } from "node:child_process";
import { program } from "./programs.js";
import { median } from "./timing.js";

function run<Result>(path: string, ...args: string[]): Result {
  return JSON.parse(execFileSync(process.execPath, ["--expose-gc", path, ...args], { encoding: "utf8" }));
}

/** Microseconds for a filter and projection of ten rows. */
export async function smallQuery(): Promise<{ tag: number; arrays: number }> {
  const path = await program(`
    import arrays from "./contestants/arrays.ts";
    import queries from "./contestants/queries.ts";
    import { makeData } from "./data.ts";
    import { meanTime, median } from "./timing.ts";
    const data = makeData(10);
    // The milliseconds of a thousand calls are the microseconds of one.
    const turn = ({ project }) => meanTime(() => { for (let i = 0; i < 1000; i++) globalThis.kept = project(data); }, 50);
    const turns = Array.from({ length: 11 }, () => [turn(queries), turn(arrays)]);
    console.log(JSON.stringify({ tag: median(turns.map((t) => t[0])), arrays: median(turns.map((t) => t[1])) }));`);
  return run(path);
}

const STARTS = 21;

/** For each library, by its URL: milliseconds in a new process from before the import to the result of a first query. */
export async function firstQuery(select: string, libraries: readonly string[]): Promise<number[]> {
  const path = await program(`
    const start = performance.now();
    const { linq } = await import(process.argv[2]);
    linq\`from n in \${[3, 1, 2]} where n > 1 orderby n select ${select}\`.toArray();
    console.log(performance.now() - start);`);
  const turns = Array.from({ length: STARTS }, () => libraries.map((library) => run<number>(path, library)));
  return libraries.map((_, index) => median(turns.map((turn) => turn[index]!)));
}

/** Megabytes of live heap when a streaming query over a generator is at its last row. */
export async function streamingMemory(rows: number): Promise<number> {
  const path = await program(`
    import { linq } from "linqua";
    let heap;
    function* orders() {
      for (let id = 0; id < ${rows}; id++) yield { id, customerId: id % 100, lines: [1, 2] };
      gc();
      heap = process.memoryUsage().heapUsed;
    }
    const customers = Array.from({ length: 100 }, (_, id) => ({ id }));
    linq\`
      from o in \${orders()} where o.id % 3 > 0
      join c in \${customers} on o.customerId equals c.id
      from line in o.lines select { c, line }\`.count();
    console.log(heap / 2 ** 20);`);
  return run(path);
}
