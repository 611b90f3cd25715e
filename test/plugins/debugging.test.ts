import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { stopsOf } from "./debugger.js";
import { root } from "./project.js";
import { MALFORMED, projectOf } from "./support.js";

const launch = JSON.parse(/```json\n([^]*?)```/.exec(readFileSync(join(root, "docs/debugging.md"), "utf8"))[1]);
const { runtimeArgs } = launch.configurations[0];

const program = (tag) => `import { linq } from "linqua";
const [numbers, others] = [[1, 2], [2]];
const query = ${tag}\`
  from a in \${numbers}
  where a > 1
  join b in others
    on a equals b
  from { length } in ["abc"]
  let c = b * 2
  orderby c descending
  take 5
  group c by c
  into g
  select
    from d in g
    select d + 1
  distinct
\`;
debugger;
Promise.resolve(query.toArray()).then((rows) => rows[0].toArray());
`;

test.each([
  ["main.ts", "linq"],
  ["main.js", "linq.async"],
  ["main.cts", "linq"],
])("a breakpoint on any clause stops for each row, with every range variable, in %s with %s", async (file, tag) => {
  const clauses = [4, 5, 6, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17];
  expect(await stopsOf(projectOf({ [file]: program(tag) }), [...runtimeArgs, file], file, clauses)).toEqual([
    "4 a=1",
    "5 a=1",
    "4 a=2",
    "5 a=2",
    "6 a=2",
    "8 a=2 b=2",
    "9 a=2 b=2 length=3",
    "10 a=2 b=2 length=3 c=4",
    "11 a=2 b=2 length=3 c=4",
    "12 a=2 b=2 length=3 c=4",
    "13 g=object",
    "14 g=object",
    "15 d=4",
    "16 d=4",
    "17",
  ]);
});

const CLI = "node_modules/linqua/dist/cli.js";
const TWICE = `${MALFORMED}export const other = linq\`from n in [1] from n in [2] select n\`;\n`;

test("'linqua run' prints a malformed query as 'linqua check' does, however its file is loaded", () => {
  const project = projectOf({
    "tsconfig.json": { compilerOptions: { module: "nodenext" }, files: ["bad.ts"] },
    "bad.ts": TWICE,
    "imports.ts": 'import "./bad.js";',
    "later.ts": 'setTimeout(() => import("./bad.js"));',
    "requires.cjs": 'require("./bad.ts");',
  });
  const checked = project.node([CLI, "check"]).stdout.replace(/\s+Checked .*/, "");
  expect(checked).toMatch(/^bad\.ts:4:3 error LQ1001[^]*bad\.ts:6:\d+ error LQ2001/);
  for (const file of ["bad.ts", "imports.ts", "later.ts", "requires.cjs"])
    expect(project.node([CLI, "run", file])).toEqual({ status: 1, stdout: "", stderr: checked });
});

test("a program under 'linqua run' may handle a malformed query itself", () => {
  const project = projectOf({
    "bad.ts": MALFORMED,
    "main.ts": `process.on("uncaughtException", ({ name }) => console.log(name)); import("./bad.js");`,
  });
  expect(project.node([CLI, "run", "main.ts"])).toEqual({ status: 0, stdout: "SyntaxError", stderr: "" });
});
