import { afterEach, expect, test } from "vitest";
import { useEditor } from "../support/editor.js";
import { createProject, moduleOf } from "../support/project.js";

const UNTIDY = moduleOf("from p in people select p");
const TIDY = moduleOf("\n  from p in people\n  select p\n");
const editor = useEditor();
let project;
afterEach(() => project?.remove());

test("`--check` lists what would change, and `linqua format` changes it", () => {
  const passedOver = { "node_modules/x/a.ts": UNTIDY, ".cache/a.ts": UNTIDY };
  project = createProject({ "src/a.ts": UNTIDY, "b.ts": TIDY, ...passedOver }, { installed: false });
  expect(project.linqua("format", "--check")).toMatchObject({
    status: 1,
    stdout: "src/a.ts\n1 of 2 files with queries would change.\n",
  });
  expect(project.read("src/a.ts")).toBe(UNTIDY);
  expect(project.linqua("format")).toMatchObject({
    status: 0,
    stdout: "src/a.ts\nChanged 1 of 2 files with queries.\n",
  });
  expect(["src/a.ts", ...Object.keys(passedOver)].map(project.read)).toEqual([TIDY, UNTIDY, UNTIDY]);
  expect(project.linqua("format", "--check", "src", "b.ts").status).toBe(0);
});

test("a file with a syntax error is reported and kept, and the others are done", () => {
  const broken = `${UNTIDY}linq\`from p in\`;`;
  project = createProject({ "a.ts": broken, "b.ts": `\uFEFF${UNTIDY}` }, { installed: false });
  expect(project.linqua("format")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^a\.ts:4:\d+ error LQ1001/),
  });
  expect(["a.ts", "b.ts"].map(project.read)).toEqual([broken, `\uFEFF${TIDY}`]);
});

test("a file that is not there is a failure", () => {
  project = createProject({}, { installed: false });
  expect(project.linqua("format", "gone.ts")).toMatchObject({
    status: 2,
    stderr: "linqua: Cannot read gone.ts: there is no such file.\n",
  });
});

test("the action formats the query at the cursor, and the one for saving formats all", async () => {
  const second = (query) => `export const other = linq\`${query}\`;\n`;
  const document = editor.open("a.ts", UNTIDY + second("▮from v in visits select v"));
  const tidy = second("\n  from v in visits\n  select v\n");
  expect(await document.after("Format query")).toBe(UNTIDY + tidy);
  expect(await document.after("Format all queries", ["source.formatQueries"])).toBe(TIDY + tidy);
  expect(await editor.open("a.ts", `▮${TIDY}`).actions(["source.formatQueries.linqua"])).toEqual([]);
});
