import { afterAll, expect, test } from "vitest";
import { useEditor } from "../support/editor.js";
import { COMPILER_OPTIONS, createProject, IMPORTS } from "../support/project.js";

const MAIN = `import { linq } from "linqua";
import { isAdult, people, shapes, visits, type Circle } from "./model.js";
const enum Level { Low = 10 }
const show = (rows: Iterable<unknown>): void => console.log(JSON.stringify([...rows]));
let least = 1;
const older = linq\`from p in people where p.age > least && isAdult(p) select { p, least, low: Level.Low }\`;
least = 30;
show(older);
const early = make();
const page = "/";
function make() {
  return linq\`from v in visits where v.page === page select v.seconds\`;
}
show(early);
class Report {
  #scale = 2;
  private offset = 1;
  private fits(n: number): boolean { return n > this.#scale; }
  /** Sizes. */
  sizes() { return linq\`from s in shapes select (s as Circle).radius * this.#scale + this.offset into n where this.fits(n) select n\`; }
}
show(new Report().sizes());
declare const Deno: { pid: number }, MISSING: number;
const isDeno = "Deno" in globalThis;
show(linq\`from n in [1] select isDeno ? Deno.pid : n\`);
show(linq\`from n in [1] where isDeno select MISSING + n\`);
namespace Settings {
  export let most = 1;
  export const few = linq\`from n in [1, 2] where n <= most select n\`;
}
Settings.most = 2;
show(Settings.few);
const add = (ns: number[], sums = linq\`from n in ns select n + step\`, step = 2) => sums;
show(add([1]));
`;
const projects = [];
function inProject(files) {
  const compilerOptions = { ...COMPILER_OPTIONS, noUnusedLocals: true, outDir: "out" };
  projects.push(createProject({ "tsconfig.json": { compilerOptions }, ...files }));
  return projects.at(-1);
}
afterAll(() => projects.forEach((project) => project.remove()));

test("after --fix --holes, plain tsc accepts the project, and it does the same with no build step", () => {
  const project = inProject({ "main.ts": MAIN });
  const before = project.linqua("run", "main.ts");
  expect(before.stdout).toMatch(/"least":30[^]*\[90\]\n\[5\]/);
  expect(project.tsc("--noEmit").stdout).toContain("never read");

  expect(project.linqua("check", "--fix", "--holes")).toMatchObject({
    status: 0,
    stderr: "Wrote holes and query types in 1 file.\n",
  });
  const fixed = project.read("main.ts");
  expect(project.tsc().stdout, fixed).toBe("");
  expect(project.node("out/main.js").stdout, fixed).toBe(before.stdout);
  expect(project.linqua("check", "--fix", "--holes").stderr).toBe("");
  expect(project.read("main.ts")).toBe(fixed);
});

test("it names what it had to leave, and a written name that no longer fits stays an error", () => {
  const project = inProject({
    "main.ts": `${IMPORTS}let total = 0, most: number | null = null;
export const reset = () => (most = 1);
export const a = linq\`from p in people select total += p.age\`;
export const b = linq\`from v in visits where most !== null && v.seconds < most select 1\`;
interface Row { kind: string }
export const c = linq<Row>\`from s in shapes select { knid: s.kind }\`;
export const d = linq<{ kind: string }>\`from s in shapes select { knid: 1 }\`;
export class Money { #cents = 1; static of = (all: Money[]) => linq<number>\`from m in all select m.#cents\`; }
`,
  });
  const { status, stdout, stderr } = project.linqua("check", "--fix", "--holes");
  expect(stderr.split("\n")).toEqual([
    "'total' at main.ts:5 still needs a build step: the query needs more of it than its value.",
    ...Array(2).fill(
      "'most' at main.ts:6 still needs a build step: the query would not type-check with a hole in its place.",
    ),
    "The type of the query at main.ts:8 is not written: its rows do not fit 'Row'.",
    "'#cents' at main.ts:10 still needs a build step: only its class can name it.",
    "Wrote holes and query types in 1 file.",
    "",
  ]);
  expect([status, stdout]).toEqual([1, expect.stringMatching(/main\.ts:8.*knid[^]*: 1 error/)]);
  expect(project.read("main.ts").match(/linq<.*?>`from \w in \$/g)).toHaveLength(5);
  expect(project.read("main.ts")).toMatch(/linq<Row>[^]*linq<\{ knid: number \}>/);
  expect(project.linqua("check", "--holes")).toMatchObject({ status: 2, stderr: expect.stringContaining("'--fix'") });
});

const editor = useEditor();

test("source.fixAll.linqua does the same for a document, and then has nothing to do", async () => {
  const only = ["source.fixAll"];
  const before = `${IMPORTS}▮export const q = linq\`from p in people select p.id\`;`;
  const [{ kind, edit }] = await editor.open("query.ts", before).actions(only);
  const after = editor.applied(edit)["query.ts"];
  expect([kind, after]).toEqual([
    "source.fixAll.linqua",
    `${IMPORTS}export const q = linq<number>\`from p in \${people} select p.id\`;`,
  ]);
  expect(await editor.open("query.ts", `▮${after}`).actions(only)).toEqual([]);
});
