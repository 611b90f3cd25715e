// The process that runs a query for the grid. It is started with the project's loader, which has the unsaved texts.
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { inspect } from "node:util";
import {
  MOST_ROWS,
  PAGE_SIZE,
  type Position,
  type Range,
  type ReadRequest,
  type Row,
  type Runnable,
  type RunnerMessage,
} from "./messages.js";
import { isDatabaseQuery, Tables } from "./tables.js";

const BATCH = 2000;

const { path, places }: Runnable = JSON.parse(readFileSync(process.argv[2]!, "utf8"));
const send = (message: RunnerMessage): void => void process.send!(message);
const tables = new Tables();
const sent = new Map<number, number>();

function fail(error: unknown): void {
  const message = error instanceof Error ? `${error.name}: ${error.message}` : `Thrown: ${inspect(error)}`;
  send({ type: "failed", message, range: placeOf(error instanceof Error ? (error.stack ?? "") : "") });
}

/** The innermost clause on the stack, or else the declaration. */
function placeOf(stack: string): Range | undefined {
  const isBefore = (a: Position, b: Position): boolean => (a.line - b.line || a.character - b.character) <= 0;
  const found = stack.split("\n").flatMap((frame) => {
    const [, line, column] = /:(\d+):(\d+)\)?$/.exec(frame) ?? [];
    if (!line || ![path, pathToFileURL(path).href].some((name) => frame.includes(`${name}:`))) return [];
    const at = { line: Number(line) - 1, character: Number(column) - 1 };
    const around = places.filter(({ ran }) => isBefore(ran.start, at) && isBefore(at, ran.end));
    return around[0] ? { range: around[0].written, isClause: around.length > 1 } : [];
  });
  return (found.find(({ isClause }) => isClause) ?? found[0])?.range;
}

async function read({ table, count }: ReadRequest): Promise<void> {
  const next = tables.readerOf(table);
  const last = Math.min(count, MOST_ROWS + 1);
  let [rows, isComplete, milliseconds] = [[] as Row[], false, 0];
  const flush = (): void => {
    if (rows.length > 0) send({ type: "rows", table, rows });
    rows = [];
  };
  try {
    for (let done = sent.get(table) ?? 0; done < last && !isComplete;) {
      const start = performance.now();
      const step = next(last - done);
      const result = step instanceof Promise ? await step : step;
      milliseconds += performance.now() - start;
      isComplete = result.done === true;
      if (isComplete) break;
      rows.push(tables.rowOf(result.value));
      sent.set(table, ++done);
      // The next row may never come, so those of the first page are shown one by one.
      if (done <= PAGE_SIZE || rows.length >= BATCH) flush();
    }
  } finally {
    flush();
  }
  send({ type: "read", table, isComplete, milliseconds });
}

async function start(): Promise<void> {
  let make: (() => Promise<[unknown]>) | undefined;
  Object.assign(globalThis, { __linqua_run: (given: typeof make) => (make = given) });
  // Were the saved text loaded, all of the file's statements would run.
  const { default: readsUnsaved } = await import(pathToFileURL(process.argv[3]!).href);
  if (!readsUnsaved)
    throw new Error("Another loader has taken the place of Linqua's. See whether NODE_OPTIONS names one.");
  await import(pathToFileURL(path).href);
  const [query] = await make!();
  tables.add(query);
  if (!isDatabaseQuery(query)) return;
  const { sql, parameters } = query.toSql();
  send({
    type: "sql",
    text: parameters.length > 0 ? `${sql}\n-- ${inspect(parameters, { breakLength: Infinity })}` : sql,
  });
}

Error.stackTraceLimit = 100;
process.on("uncaughtException", fail).on("disconnect", () => process.exit());
// After a failure to start there is nothing to read.
let turn = start().then(
  () => true,
  (error: unknown) => (fail(error), false),
);
process.on("message", (request: ReadRequest) => {
  turn = turn.then(async (hasStarted) => {
    if (hasStarted) await read(request).catch(fail);
    return hasStarted;
  });
});
