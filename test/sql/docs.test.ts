import { readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { afterAll, beforeAll, expect, test } from "vitest";
import { COLUMN_TYPES } from "../../sql/model.js";
import { DATE_METHODS } from "../../sql/values/functions/dates.js";
import { GLOBAL_FUNCTIONS } from "../../sql/values/functions/globals.js";
import { NUMBER_METHODS } from "../../sql/values/functions/numbers.js";
import { STRING_METHODS } from "../../sql/values/functions/strings.js";
import { OPERATOR_NAMES } from "../../sql/translate/operators.js";
import { COMPILER_OPTIONS, createProject, root } from "../support/project.js";
import { addPackages } from "./project.js";

const read = (path) => readFileSync(join(root, path), "utf8");
const blocksOf = (page) => [...read(page).matchAll(/^```ts\n([^]*?)^```/gm)].map(([, code]) => code);
const PRELUDE =
  'import { linq } from "linqua";\nimport { connect } from "./model.js";\nconst db = await connect("sqlite:shop.db");\n';

let project;
beforeAll(() => {
  project = createProject({
    "model.ts": undefined,
    "tsconfig.json": { compilerOptions: { ...COMPILER_OPTIONS, types: ["node"], skipLibCheck: true } },
  });
  addPackages(project, "kysely", "better-sqlite3", "@types");
  new Sqlite(project.path("shop.db")).exec(read("examples/sql/shop.sql")).close();
  project.linqua("scaffold", "sqlite:shop.db", "--out", "model.ts");
});
afterAll(() => project.remove());

test("the examples of the manual check and run", () => {
  const pages = ["sql", "sql-queries", "sql-extending", "sql-translation", "sql-speed", "lambdas", "providers"];
  const blocks = pages.flatMap((page) => blocksOf(`docs/${page}.md`));
  blocks.forEach((code, index) => project.write(`block${index}.ts`, code.startsWith("import") ? code : PRELUDE + code));
  project.write(
    "blocks.ts",
    `export {};\n${blocks.map((_, index) => `await import("./block${index}.js");\n`).join("")}`,
  );
  const { status, stdout, stderr } = project.linqua("run", "blocks.ts");
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  expect(blocks.at(-1)).toContain(`// ${stdout.trimEnd().split("\n").at(-1)}\n`);
  expect(project.linqua("check").stdout).toMatch(/: no errors\.\n$/);
});

test("plain tsc types chains", () => {
  project.write("chains.ts", read("test/sql/method-types.txt"));
  project.write("chains.json", {
    compilerOptions: { ...COMPILER_OPTIONS, types: ["node"], noEmit: true },
    files: ["chains.ts"],
  });
  const { stdout } = project.tsc("-p", "chains.json");
  rmSync(project.path("chains.ts"));
  expect(stdout).toBe("");
});

test("each error's example gives it", () => {
  const rows = [...read("docs/sql-translation.md").matchAll(/^\| (LQ\d+) .*`(from .*)` +\|$/gm)];
  project.write(
    "errors.ts",
    PRELUDE + rows.map(([, , query]) => `linq.sql\`${query.replace(/[«»]/g, "")}\`;\n`).join(""),
  );
  expect(rows).toHaveLength(2);
  expect(project.linqua("check").stdout.match(/LQ\d+/g)).toEqual(rows.map(([, code]) => code));
});

test("the manual lists all that translates, and every type of column", () => {
  const names = [STRING_METHODS, NUMBER_METHODS, DATE_METHODS, GLOBAL_FUNCTIONS].flatMap(Object.keys);
  const page = readdirSync(join(root, "docs"))
    .filter((name) => name.startsWith("sql"))
    .map((name) => read(`docs/${name}`))
    .join("");
  expect([...names, ...OPERATOR_NAMES, ...COLUMN_TYPES].filter((name) => !page.includes(`\`${name}\``))).toEqual([]);
});
