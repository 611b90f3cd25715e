import { spawn } from "node:child_process";
import { once } from "node:events";
import { describe, expect, test } from "vitest";
import { nodeBinary, printed } from "./project.js";
import { projectOf } from "./support.js";

const RUN = ["node_modules/linqua/dist/cli.js", "run"];
const run = (files, args = ["main.ts"], options = {}) => projectOf(files).node([...RUN, ...args], options);
const SUM =
  'import { linq } from "linqua"; const numbers: number[] = [1, 2]; const sum = linq`from n in numbers select n`.sum();';

test.each(["module", "commonjs", undefined])("runs TypeScript with bare names in a package of type %s", (type) => {
  expect(run({ "package.json": { type }, "main.ts": `${SUM} console.log(sum);` })).toEqual(printed("3"));
});

test.each(["src/index", "src", "src/index.js"])("finds the program by the name %s", (name) => {
  expect(run({ "src/index.ts": `${SUM} console.log(await sum);` }, [name])).toEqual(printed("3"));
});

describe("behaves as node does for", () => {
  test.each([
    ["arguments", "console.log(process.argv)"],
    ["standard input", "for await (const chunk of process.stdin) console.log(String(chunk))"],
    ["the exit code before any is set", "console.log(process.exitCode)"],
    ["an exit code set late", "setTimeout(() => (process.exitCode = 7), 20)"],
    ["process.exit", "process.exit(9)"],
    ["an uncaught error", "throw new Error('no')"],
    ["an unhandled rejection", "Promise.reject(new Error('no'))"],
    ["an await that never ends", "await new Promise(() => {})"],
    ["import.meta", "console.log(import.meta.url, import.meta.main)"],
    [
      "listeners",
      "console.log([process, process.stdout].map((it) => ['error', 'uncaughtException', 'SIGINT'].map((name) => it.listenerCount(name))))",
    ],
  ])("%s", (_, text) => {
    const project = projectOf({ "main.js": text });
    const outcome = (start) => {
      const { status, stdout } = project.node([...start, "main.js", "--help", "a b", "--", "-v"], { input: "typed" });
      return { status, stdout };
    };
    expect(outcome(RUN)).toEqual(outcome([]));
  });

  test("require.main", () => {
    expect(run({ "main.cts": "console.log(require.main === module)" }, ["main.cts"])).toEqual(printed("true"));
  });

  test.skipIf(process.platform === "win32").each([
    ["a signal that is handled", "process.on('SIGINT', () => process.exit(5));", [5, null]],
    ["a signal that is not", "", [null, "SIGINT"]],
  ])("%s", async (_, handler, ending) => {
    const project = projectOf({ "main.ts": `${handler} setTimeout(() => {}, 60_000); console.log("ready");` });
    const child = spawn(nodeBinary, [...RUN, "main.ts"], { cwd: project.folder });
    await once(child.stdout, "data");
    child.kill("SIGINT");
    expect(await once(child, "exit")).toEqual(ending);
  });
});

test.each([
  ["a forked process", `import { fork } from "node:child_process"; fork("other.ts");`],
  ["a worker thread", `import { Worker } from "node:worker_threads"; new Worker("./other.ts");`],
])("%s has the loader too", (_, main) => {
  expect(run({ "main.ts": main, "other.ts": `${SUM} console.log(sum);` })).toEqual(printed("3"));
});

test.each([
  [[], "Name the file to run."],
  [["missing.ts"], "There is no file 'missing.ts'."],
  [["--watch", "main.ts"], "node --watch --import linqua/register FILE"],
])("refuses %j", (args, message) => {
  const { status, stderr } = run({ "main.ts": "" }, args);
  expect(stderr).toContain(message);
  expect(status).toBe(2);
});
