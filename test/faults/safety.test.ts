import { chmodSync, existsSync } from "node:fs";
import { delimiter } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { editorOf, projectOf } from "../projects/support.js";
import { useEditor } from "../support/editor.js";
import { IMPORTS, moduleOf } from "../support/project.js";
import { childrenOf, isLinux, socketsOf } from "./processes.js";

test.runIf(isLinux)("the server runs none of a workspace's code, and opens no network connection", async () => {
  const project = projectOf({ "tsconfig.json": undefined });
  const script = `require("node:fs").writeFileSync(${JSON.stringify(project.path("ran"))}, "");`;
  const programs = [
    "node_modules/.bin/npm",
    "node_modules/.bin/tsc",
    `node_modules/@typescript/typescript-linux-${process.arch}/lib/tsc`,
    "node_modules/typescript/bin/tsc",
    "node_modules/typescript/index.js",
    "node_modules/plugin/index.js",
    "node_modules/linqua/dist/index.cjs",
    "node_modules/linqua/dist/server.cjs",
    ".pnp.cjs",
  ];
  for (const name of programs) {
    project.write(name, `#!${process.execPath}\n${script}`);
    chmodSync(project.path(name), 0o755);
  }
  project.write("node_modules/typescript/package.json", { version: "7.1.2" });
  project.write("package.json", { dependencies: { lodash: "4" } });
  project.write("jsconfig.json", {
    compilerOptions: { plugins: [{ name: "plugin" }] },
    typeAcquisition: { enable: true },
  });
  vi.stubEnv("PATH", project.path("node_modules/.bin") + delimiter + process.env.PATH);
  vi.stubEnv("XDG_CACHE_HOME", project.path("../cache"));
  onTestFinished(() => vi.unstubAllEnvs());

  const editor = await editorOf(project);
  const code = `${script}\nconst { linq } = require("linqua");\nrequire("lodash");\n`;
  const text = `${code}linq\`from s in \${["a"]} where (() => { ${script} })() ?? true select s.▮length\`;`;
  for (const name of ["main.js", "../loose.js"]) {
    const document = editor.open(name, text);
    expect(await document.completions()).toContain("length");
    await Promise.all([document.diagnostics(), document.hover(), document.actions()]);
  }
  const [engine, ...others] = childrenOf(editor.server.pid);
  expect([...others, ...childrenOf(engine)]).toEqual([]);
  for (const pid of [editor.server.pid, engine]) expect(socketsOf(pid, ["tcp", "tcp6", "udp", "udp6"])).toEqual([]);
  await editor.stop();
  expect(existsSync(project.path("ran"))).toBe(false);
});

test("a feature that fails takes no other down", async () => {
  const editor = await editorOf(projectOf({}));
  const query = editor.open("query.ts", moduleOf("from p in people select p.▮age + p.«nmae»"));
  expect(await query.request("hover", { position: null })).toBeNull();
  expect(editor.failures()).toEqual([expect.stringContaining("TypeError")]);
  editor.received.length = 0;
  expect(await query.hover()).toContain("age: number");
  await query.expectErrors();
});

describe("input", () => {
  const editor = useEditor();
  /** What is left of Markdown without its fenced blocks. */
  const prose = (markdown) => markdown.replace(/^(`{3,}).*\n[^]*?\n\1`*$/gm, "");
  const TEXT = "\\`\\`\\` [link](file:a) <b>";

  test.each([
    `from p in people wh▮ere p.name === "${TEXT}" select p`,
    `from p in people wh▮ere p.name === /*\n\\\`\\\`\\\`\n[link](file:a)\n*/ "" select p`,
    `from p in people let s = "\\n${TEXT}\\n" as const select ▮s`,
    `from p in people select { "${TEXT}": 1 } into o select ▮o`,
  ])("stays text in the hover of %j", async (query) => {
    const markdown = await editor.open("query.ts", moduleOf(query)).hover();
    expect(markdown).toContain("[link]");
    expect(prose(markdown)).not.toContain("[link]");
  });

  test("stays text in the hover of a tag", async () => {
    const markdown = await editor
      .open("query.ts", moduleOf(`from p in people select "${TEXT}" as const`, "li▮nq"))
      .hover();
    expect(markdown).toContain("[link]");
    expect(prose(markdown)).not.toContain("[link]");
  });

  test.each([
    ["100,000 characters", `from p in people select "${"a".repeat(2_000_000)}"`],
    ["200 clauses", `from p in people ${"where p.age ".repeat(5000)}select p`],
    ["100 levels", `from p in people select ${"(".repeat(20_000)}p${")".repeat(20_000)}`],
    ["100 levels", `${"from p in ".repeat(150)}people${" select p".repeat(150)}`],
  ])("past the limit of %s is refused, and the next query is still checked", async (limit, query) => {
    const text = `${IMPORTS}linq\`${query}\`;\nlinq\`from p in people select p.nmae\`;`;
    const errors = (await editor.open("query.ts", text).diagnostics()).filter(({ severity }) => severity === 1);
    expect(errors.map(({ message }) => message)).toEqual([
      expect.stringContaining(limit),
      expect.stringContaining("'nmae'"),
    ]);
  });
});
