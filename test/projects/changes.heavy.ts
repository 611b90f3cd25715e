import { spawn } from "node:child_process";
import { openSync, renameSync, rmSync } from "node:fs";
import { setTimeout as delay } from "node:timers/promises";
import { describe, expect, onTestFinished, test } from "vitest";
import { cli, COMPILER_OPTIONS, MODEL, moduleOf } from "../support/project.js";
import { editorOf, eventually, projectOf, sent } from "./support.js";

const [CREATED, CHANGED, DELETED] = [1, 2, 3];
const reading = (specifier) =>
  `import { linq } from "linqua";\nimport { rows } from "${specifier}";\nlinq\`from r in rows select r.a + r.b\`;\n`;
const rowsWith = (member) => `export const rows = [{ ${member}: 1 }];\n`;
const queriedWith = (member) =>
  `import { linq } from "linqua";\nexport const rows = linq\`from n in [1] select { ${member}: n }\`;\n`;
const summary = (diagnostics) =>
  diagnostics
    .filter(({ severity, code }) => severity === 1 || code === "LQ9001")
    .map(({ code, message }) => `${code} ${/'(.*?)'/.exec(message)[1]}`);
const [LACKS_A, LACKS_B, UNCHECKED] = [["TS2339 a"], ["TS2339 b"], ["LQ9001 rows"]];

/** Each step changes the disk, and gives the events that an editor's watcher would, and what is then wrong. */
const STORIES = {
  "a type is edited in a closed file": {
    files: { "main.ts": reading("./rows.js"), "rows.ts": rowsWith("a") },
    first: LACKS_B,
    steps: [
      ({ write }) => [write("rows.ts", rowsWith("b")), { "rows.ts": CHANGED }, LACKS_A],
      ({ write }) => [write("rows.ts", queriedWith("a")), { "rows.ts": CHANGED }, LACKS_B],
      ({ write }) => [write("rows.ts", queriedWith("b")), { "rows.ts": CREATED }, LACKS_A],
      ({ write }) => [write("rows.ts", rowsWith("a")), { "rows.ts": CHANGED }, LACKS_B],
    ],
  },
  "a branch switch takes files and folders away, and brings others": {
    files: {
      "main.ts": reading("./v1.0/rows.js"),
      "v1.0/rows.ts": queriedWith("a"),
      ".next/rows.ts": rowsWith("b"),
      ".last/rows.ts": queriedWith("b"),
    },
    first: LACKS_B,
    steps: [
      ({ path }) => [rmSync(path("v1.0"), { recursive: true }), { "v1.0": DELETED }, UNCHECKED],
      ({ path }) => [renameSync(path(".next"), path("v1.0")), { "v1.0": CREATED }, LACKS_A],
      ({ write }) => [write("v1.0/rows.ts", queriedWith("a")), { "v1.0/rows.ts": CHANGED }, LACKS_B],
      ({ path }) => [
        (renameSync(path("v1.0"), path(".old")), renameSync(path(".last"), path("v1.0"))),
        { "v1.0": CREATED },
        LACKS_A,
      ],
      ({ path }) => [rmSync(path("v1.0/rows.ts")), { "v1.0/rows.ts": DELETED }, UNCHECKED],
      ({ write }) => [write("v1.0/rows.ts", queriedWith("a")), { "v1.0/rows.ts": CREATED }, LACKS_B],
    ],
  },
  "a tsconfig comes, changes through its base, and goes": {
    files: { "tsconfig.json": undefined, "main.ts": reading("#"), "a.ts": queriedWith("a"), "b.ts": queriedWith("b") },
    first: UNCHECKED,
    steps: [
      ({ write }) => [
        (write("base.json", { compilerOptions: { paths: { "#": ["./a.ts"] } } }),
        write("tsconfig.json", { extends: "./base" })),
        { "base.json": CREATED, "tsconfig.json": CREATED },
        LACKS_B,
      ],
      ({ write }) => [
        write("base.json", { compilerOptions: { baseUrl: ".", paths: { "#": ["b.ts"] } } }),
        { "base.json": CHANGED },
        LACKS_A,
      ],
      ({ write }) => [
        write("base.json", { compilerOptions: { paths: { "#": ["./a.ts"] } } }),
        { "base.json": CHANGED },
        LACKS_B,
      ],
      ({ path }) => [rmSync(path("tsconfig.json")), { "tsconfig.json": DELETED }, UNCHECKED],
    ],
  },
  "a package is installed, then updated": {
    files: { "main.ts": reading("data") },
    options: { installed: false },
    first: UNCHECKED,
    steps: ["a", "b"].map((member) => ({ write, install }) => {
      install();
      write("node_modules/data/package.json", { types: "index.d.ts" });
      write("node_modules/data/index.d.ts", `export const rows: { ${member}: number }[];`);
      write("node_modules/.package-lock.json", { member });
      return [undefined, { "node_modules/.package-lock.json": CHANGED }, member === "a" ? LACKS_B : LACKS_A];
    }),
  },
  "a file outside the workspace changes": {
    files: { "main.ts": reading("../shared/rows.js"), "../shared/rows.ts": rowsWith("a") },
    first: LACKS_B,
    steps: [({ write }) => [write("../shared/rows.ts", rowsWith("b")), {}, LACKS_A]],
  },
  "a closed file starts to export the tag": {
    files: { "main.ts": reading("./rows.js").replace('"linqua"', '"./tag.js"'), "rows.ts": rowsWith("a") },
    first: [],
    steps: [({ write }) => [write("tag.ts", 'export { linq } from "linqua";'), { "tag.ts": CREATED }, LACKS_B]],
  },
};

describe.each(Object.entries(STORIES))("%s", (_, { files, options, first, steps }) => {
  test("in an editor that watches and pulls", async () => {
    const editor = await editorOf(projectOf(files, options));
    const main = editor.open("main.ts");
    expect(summary(await main.diagnostics())).toEqual(first);
    for (const step of steps) {
      editor.received.length = 0;
      const [, events, expected] = step(editor.project);
      const changes = Object.entries(events).map(([name, type]) => ({ uri: editor.uriOf(name), type }));
      await editor.connection.sendNotification("workspace/didChangeWatchedFiles", { changes });
      await eventually(() => expect(sent(editor, "workspace/diagnostic/refresh")).not.toEqual([]));
      await eventually(async () => expect(summary(await main.diagnostics()), String(step)).toEqual(expected));
    }
  });

  test("in an editor that does neither", async () => {
    const editor = await editorOf(projectOf(files, options), { capabilities: {} });
    const shown = () => summary(sent(editor, "textDocument/publishDiagnostics").at(-1).diagnostics);
    editor.open("main.ts");
    await eventually(() => expect(shown()).toEqual(first));
    for (const step of steps) {
      const [, , expected] = step(editor.project);
      await eventually(() => expect(shown(), String(step)).toEqual(expected));
    }
  });
});

test("an edit in one document asks for the diagnostics of those that import it", async () => {
  const editor = await editorOf(projectOf({ "main.ts": reading("./rows.js"), "rows.ts": rowsWith("a") }));
  const [main, rows] = [editor.open("main.ts"), editor.open("rows.ts")];
  await eventually(() => expect(sent(editor, "workspace/diagnostic/refresh")).toHaveLength(1));
  rows.set(rowsWith("b"));
  await eventually(() => expect(sent(editor, "workspace/diagnostic/refresh")).toHaveLength(2));
  expect(summary(await main.diagnostics())).toEqual(LACKS_A);
  rows.close();
  expect(summary(await main.diagnostics())).toEqual(LACKS_B);
});

test("what plain TypeScript already reports is left to it, as the other files change", async () => {
  const editor = await editorOf(projectOf({ "main.ts": "", "rows.ts": queriedWith("a") }));
  const expectErrors = (member) =>
    editor.open("main.ts", `import { rows } from "./rows.js";\nrows.toArray()[0].${member};`).expectErrors();
  await expectErrors("«b»");
  await expectErrors("a.«c»");
  editor.changeOnDisk("rows.ts", queriedWith("a").replace("linq`", "linq<{ a: number }>`"));
  await expectErrors("b");
  editor.open("rows.ts", queriedWith("a"));
  await expectErrors("«b»");
});

describe("linqua check --watch", () => {
  test("checks again after an edit, a new folder, a broken config and its repair", async () => {
    const project = projectOf({ "query.ts": moduleOf("from p in people select p.age") });
    const child = spawn(process.execPath, [cli, "check", "--watch"], { cwd: project.folder });
    onTestFinished(() => void child.kill());
    let output = "";
    for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (output += chunk));
    const expectRound = async (pattern) => {
      await eventually(() => {
        expect(output).toMatch(pattern);
        expect(output).toContain("Watching for changes.");
      });
      output = "";
    };
    await expectRound(/Checked 1 query in 2 files: no errors/);
    project.write("model.ts", MODEL.replaceAll(/\bage\b/g, "years"));
    await expectRound(/query.ts:3:54 error TS2339[^]*1 error/);
    project.write("new/folder/more.ts", queriedWith("a"));
    await expectRound(/Checked 2 queries in 3 files: 1 error/);
    project.write("tsconfig.json", { include: ["nothing"] });
    await expectRound(/nothing was checked/);
    project.write("tsconfig.json", { compilerOptions: COMPILER_OPTIONS, include: ["new"] });
    await expectRound(/Checked 1 query in 1 file: no errors/);
  });

  test("follows the JSON that is imported, and is not set off by its own report", async () => {
    const project = projectOf({
      "rows.json": [{ a: 1 }],
      "report.json": "",
      "main.ts": reading("./rows.json").replace("{ rows }", "rows").replace('json"', 'json" with { type: "json" }'),
    });
    const stdio = ["ignore", openSync(project.path("report.json"), "a"), "ignore"];
    const child = spawn(process.execPath, [cli, "check", "-w", "--format", "json"], { cwd: project.folder, stdio });
    onTestFinished(() => void child.kill());
    const reported = () => project.read("report.json").match(/Property '.'/g);
    await eventually(() => expect(reported()).toEqual(["Property 'b'"]));
    await delay(1500);
    project.write("rows.json", [{ b: 1 }]);
    await eventually(() => expect(reported()).toEqual(["Property 'b'", "Property 'a'"]));
  });

  test("does not go with --fix", () => {
    expect(projectOf({}).linqua("check", "--watch", "--fix")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("--fix"),
    });
  });
});
