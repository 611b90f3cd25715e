// Writing as a user meets it: the types, the example and the manual.
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { afterAll, beforeAll, expect, test } from "vitest";
import { readModel, toTypeScript } from "../../sql/scaffold/index.js";
import { faultsOfSettings } from "../../sql/scaffold/settings.js";
import { COMPILER_OPTIONS, createProject, root } from "../support/project.js";
import { createDatabase, server } from "../sql/databases.js";
import { addPackages } from "../sql/project.js";
import { SETTINGS, shopSql } from "../sql/writes/shop.js";

const read = (path) => readFileSync(join(root, path), "utf8");
const blocksOf = (page, language) =>
  [...read(page).matchAll(new RegExp(`^\`\`\`${language}\\n([^]*?)^\`\`\``, "gm"))].map(([, code]) => code);

let project;
async function scaffold(file, script, name, settings = {}) {
  new Sqlite(project.path(file)).exec(script).close();
  project.write(name, toTypeScript((await readModel(`sqlite:${project.path(file)}`, [], { settings })).model));
}

beforeAll(async () => {
  project = createProject({
    "tsconfig.json": { compilerOptions: { ...COMPILER_OPTIONS, types: ["node"], skipLibCheck: true, noEmit: true } },
  });
  addPackages(project, "kysely", "better-sqlite3", "pg", "zod", "@types");
  await scaffold("shop.db", read("examples/sql/shop.sql"), "model.ts");
  await scaffold("types.db", shopSql("sqlite"), "db.ts", SETTINGS);
  project.write("types.ts", read("test/sql-heavy/types.txt"));
  for (const file of ["report.ts", "write.ts", "shop.sql"])
    cpSync(join(root, "examples/sql", file), project.path(file));
  // Each page is one program, in which a later block goes on from the earlier ones.
  for (const page of ["sql-writing", "sql-tracking", "sql-models"])
    project.write(`${page}.ts`, blocksOf(`docs/${page}.md`, "ts").join("\n"));
});
afterAll(() => project.remove());

test("plain TypeScript types every write, and Linqua finds no fault in the example or the manual", () => {
  project.write("plain.json", { extends: "./tsconfig.json", files: ["types.ts", "stored1.ts", "stored2.ts"] });
  for (const format of [1, 2])
    project.write(`stored${format}.ts`, read(`test/sql/stored/format-${format}.postgres.txt`));
  expect(project.tsc("-p", "plain.json").stdout).toBe("");
  project.write("types.ts", "");
  expect(project.linqua("check").stdout).toMatch(/^[^\n]*: no errors\.\n$/);
});

test("the example's model is the one that scaffolding writes, and the example and the manual run", () => {
  expect(read("examples/sql/model.ts")).toBe(project.read("model.ts"));
  project.write(
    "all.ts",
    ["report", "write", "sql-models", "sql-writing", "sql-tracking"]
      .map((name) => `await import("./${name}.js");`)
      .join("\n"),
  );
  const { status, stdout, stderr } = project.linqua("run", "all.ts");
  expect([status, stderr]).toEqual([0, ""]);
  expect(stdout).toMatch(
    /^select .*\nHarbour Books: 8.00 \[2025-02-17\]\nMaple Tools: 252.00 .*\nRoaming Tea: 0.00 \[\]\n/,
  );
  expect(stdout).toContain(
    "Inserted order 4.\nDiscounted 1 order.\nAdded customer 4, with order 5.\norders: Freight over 500 needs a quote.\n",
  );
});

test("the manual's settings are valid", () => {
  const blocks = blocksOf("docs/sql-models.md", "json");
  expect([blocks.length > 0, blocks.flatMap((block) => faultsOfSettings(JSON.parse(block).scaffold))]).toEqual([
    true,
    [],
  ]);
});

test.runIf(server)("the manual's routines run", async () => {
  const { url, drop } = await createDatabase(
    "postgres",
    read("examples/sql/shop.sql") + blocksOf("docs/sql-routines.md", "sql").join(""),
  );
  project.write("routines/model.ts", toTypeScript((await readModel(url)).model));
  project.write(
    "routines/main.ts",
    blocksOf("docs/sql-routines.md", "ts").join("\n").replace("process.env.DATABASE_URL!", JSON.stringify(url)),
  );
  const result = project.linqua("run", "routines/main.ts");
  await drop();
  expect(result).toEqual({ status: 0, stdout: "[ 288 ]\n{ moved: 2 }\n", stderr: "" });
});
