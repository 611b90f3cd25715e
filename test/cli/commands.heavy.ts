import { afterEach, describe, expect, test } from "vitest";
import manifest from "../../package.json" with { type: "json" };
import { COMPILER_OPTIONS, createProject, IMPORTS, moduleOf } from "../support/project.js";

let project;
const inProject = (files, options) => (project = createProject(files, options));
afterEach(() => project.remove());

test("--help and --version", () => {
  inProject({}, { installed: false });
  expect(project.linqua("--version")).toMatchObject({ status: 0, stdout: `${manifest.version}\n` });
  const commands = [...project.linqua("--help").stdout.matchAll(/^ {2}(\w+) /gm)].map(([, name]) => name);
  expect(commands).toEqual(expect.arrayContaining(["check", "desugar", "lsp", "run"]));
  for (const name of commands) expect(project.linqua(name, "--help").stdout).toContain(`Usage: linqua ${name}`);
});

test.each([
  [[], /No command/],
  [["chekc"], /'chekc' is not a command/],
  [["check", "--nope"], /Unknown option '--nope'\. See 'linqua check --help'/],
  [["check", "--format", "xml"], /'xml' is not a format/],
  [["check", "main.ts"], /Name a project with '-p'/],
  [["check", "-p", "nowhere"], /no project at nowhere/],
  [["check", "-p", "empty"], /nothing was checked/],
  [["desugar"], /No file/],
  [["desugar", "gone.ts"], /gone\.ts: there is no such file/],
  [["desugar", "empty"], /it is a folder/],
  [["lsp"], /--stdio/],
])("a wrong call exits with 2 and no stack trace: %j", (args, message) => {
  const { status, stderr } = inProject({ "empty/tsconfig.json": {} }, { installed: false }).linqua(...args);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(status).toBe(2);
});

describe("check", () => {
  test("passes a clean project", () =>
    expect(inProject({ "a.ts": moduleOf("from p in people select p.name") }).linqua("check")).toMatchObject({
      status: 0,
      stdout: "Checked 1 query in 2 files: no errors.\n",
    }));

  test("shows each error with its place and a frame", () => {
    inProject({
      "a.ts": moduleOf('\n\tfrom p in people\n\tjoin v in visits on "😀" + v.page equals p.name\n\tselect v'),
    });
    expect(project.linqua("check")).toMatchObject({
      status: 1,
      stdout: `a.ts:5:29 error LQ2003: 'v' is not in scope on the left of 'equals'.

5 │   join v in visits on "😀" + v.page equals p.name
  │                              ^
The left key is for the earlier variables and the right key for 'v'. Swap the two keys.

Checked 1 query in 2 files: 1 error.
`,
    });
  });

  test("reports ordinary errors and flowed ones, in any file, as JSON too", () => {
    inProject({
      "tsconfig.json": { compilerOptions: COMPILER_OPTIONS, files: ["main.ts"] },
      "main.ts": 'import { result } from "./query.js";\nresult.first().nmae;\nconst n: number = "";\n',
      "query.ts": moduleOf("from p in people where p.agee select p"),
    });
    expect(JSON.parse(project.linqua("check", "--format", "json").stdout)).toMatchObject([
      { file: "main.ts", line: 2, column: 16, endLine: 2, endColumn: 20, severity: "error", code: "TS2339" },
      { file: "main.ts", line: 3, code: "TS2322" },
      { file: "query.ts", line: 3, code: "TS2551" },
    ]);
  });

  test.each([
    ["function f() {", "TS1005"],
    ["/* open", "TS1010"],
    ["linq`from p in people select ${}`", "TS1109"],
    ["linq`from p in people select ${1 +}`", "TS1109"],
    ["const s = `open", "TS1160"],
    ["linq`from p in people select p", "TS1160"],
    ['import "./nowhere.js";', "TS2882"],
  ])("a query hides no error in the code after it: %s", (code, expected) => {
    const { status, stdout } = inProject({ "a.ts": moduleOf("from p in people select p") + code }).linqua("check");
    expect(stdout).toContain(expected);
    expect(status).toBe(1);
  });

  test("what is used only in a query is not unused, and a range variable never is", () => {
    const compilerOptions = { ...COMPILER_OPTIONS, noUnusedLocals: true, noUnusedParameters: true, declaration: true };
    const query = "from p in people from { page } in visits let [n] = [1] join s in shapes on 1 equals 1 select p";
    expect(inProject({ "tsconfig.json": { compilerOptions }, "a.ts": moduleOf(query) }).linqua("check").status).toBe(0);
  });

  test("isolatedDeclarations says nothing of generated code", () => {
    const compilerOptions = { ...COMPILER_OPTIONS, declaration: true, isolatedDeclarations: true };
    inProject({ "tsconfig.json": { compilerOptions }, "a.ts": moduleOf("from p in people select { p, t: p.tags }") });
    expect(project.linqua("check").stdout.match(/a\.ts:\S+ error TS\d+/g)).toEqual([
      "a.ts:3:14 error TS9010",
      "a.ts:3:23 error TS9013",
    ]);
  });

  test("checks the queries of JavaScript that is not itself checked, and only those", () => {
    const code = `${moduleOf("from p in people select p.nmae")}people.nope();`;
    const { stdout } = inProject({
      "tsconfig.json": { compilerOptions: { ...COMPILER_OPTIONS, allowJs: true, noEmit: true } },
      "a.js": code,
    }).linqua("check");
    expect(stdout.match(/error TS.*/g)).toEqual(["error TS2339: Property 'nmae' does not exist on type 'Person'."]);
  });

  test("--fix writes and updates types, so that plain tsc knows them", () => {
    const named = "interface Named { name: string }\nlinq<Named>`from p in people select p`;\n";
    inProject({
      "a.ts": `${moduleOf("from p in people select { p, n: 1 }")}${named}linq<string>\`from p in people select p.age\`;\n`,
      "b.ts": 'import { result } from "./a.js";\nresult.first().n.length;',
    });
    expect(project.tsc("--noEmit").status).toBe(0);
    expect(project.linqua("check", "--fix").stdout).toContain("1 error");
    const fixed = project.read("a.ts");
    expect(fixed.match(/linq<.*>/g)).toEqual(["linq<{ p: Person; n: number }>", "linq<Named>", "linq<number>"]);
    expect(project.tsc("--noEmit").stdout).toMatch(/^b\.ts.*'length' does not exist on type 'number'\.\n$/);
    project.linqua("check", "--fix");
    expect(project.read("a.ts")).toBe(fixed);
  });
});

describe("desugar", () => {
  const query = moduleOf("from p in people where p.email select p.email.length + p.nmae");

  test("prints a file, though its types are wrong, and writes it only when asked", () => {
    const { status, stdout } = inProject({ "a.ts": query }).linqua("desugar", "a.ts");
    expect(stdout).toContain(".select((p) => p.email!.length + p.nmae);");
    expect([status, project.read("a.ts")]).toEqual([0, query]);
    expect(project.linqua("desugar", "--write", "a.ts").stdout).toBe("Desugared 1 query.\n");
    expect(project.read("a.ts")).toBe(stdout);
  });

  test("needs no project and no installed package", () => {
    inProject({ "a.ts": query, "tsconfig.json": undefined }, { installed: false });
    expect(project.linqua("desugar", "a.ts").stdout).toContain("p.email!.length");
  });

  test("reports a file with a syntax error, leaves it, and does the others", () => {
    const broken = { "b.ts": `${query}linq\`from p in people\`;`, "c.ts": `${query}const = 1;` };
    const { status, stderr } = inProject({ "a.ts": query, ...broken }).linqua(
      "desugar",
      "--write",
      "a.ts",
      "b.ts",
      "c.ts",
    );
    expect(stderr).toMatch(/b\.ts:4:\d+ error LQ1002[^]*c\.ts:4:7 error/);
    expect([status, project.read("b.ts"), project.read("c.ts")]).toEqual([1, broken["b.ts"], broken["c.ts"]]);
    expect(project.read("a.ts")).not.toContain("linq`");
  });

  test("follows a re-exported tag, and inlines only an import that is constant", () => {
    inProject({
      "kit.ts": 'export { linq as q } from "linqua";\nexport const fixed = 1;\nexport let moving = 2;',
      "a.ts": 'import { fixed, moving, q } from "./kit.js";\nq`from n in [1] select ${fixed} + ${moving}`;\n',
    });
    expect(project.linqua("desugar", "a.ts").stdout).toBe(
      'import { from } from "linqua";\nimport { fixed, moving } from "./kit.js";\nconst currentMoving = moving;\nfrom([1]).select(() => fixed + currentMoving);\n',
    );
  });

  test("leaves a database query, and its import", () => {
    inProject({ "a.ts": `${IMPORTS}linq.sql\`from p in people select p\`;\nlinq\`from p in people select 1\`;` });
    expect(project.linqua("desugar", "a.ts").stdout).toMatch(/\{ from, linq \}[^]*linq\.sql`[^]*from\(people\)/);
  });
});
