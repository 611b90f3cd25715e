// The editor's own TypeScript reads the checked text too, and it may be as old as 5.0.
import { join } from "node:path";
import ts5 from "typescript-5";
import ts6 from "typescript-6";
import { afterAll, expect, test } from "vitest";
import { CheckedFile } from "../../compiler/checked-file.js";
import { NO_MODULES } from "../../compiler/source/exports.js";
import { SourceFile } from "../../compiler/source/source-file.js";
import { findTemplates } from "../../compiler/templates.js";
import { parseMarks, withMarks } from "../support/marks.js";
import { createProject, IMPORTS } from "../support/project.js";
import { SAMPLE_QUERIES } from "../support/sample-queries.js";

const project = createProject();
afterAll(() => project.remove());

const MARKED = `${IMPORTS}${SAMPLE_QUERIES.map((query) => `linq\`${query}\`;`).join("\n")}
for (const row of linq\`from p in people let has = p.email !== null where has select { n: p.email.length }\`) row.n.«a»;
for (const g of linq\`from p in people group p by p.id ? "x" : "y" take 1\`) g.key.«b», g.first().«c»;
linq\`from p in people select [p.name, p.age] into [name, age] select age.toFixed() + name.«d»\`;
linq\`from p in people orderby p.name using (x, y) => x.length - y.«e» select from t in p.tags select t.«f»\`;
linq.async\`from p in people join v in visits on p.id equals v.«g» into vs select await vs.first().«h»\`;`;

test.each([
  ["5.0", ts5],
  ["6.0", ts6],
])("TypeScript %s finds the same errors", (_, ts) => {
  const file = new SourceFile(project.path("a.ts"), parseMarks(MARKED).text);
  const declarations = join(project.folder, "node_modules/linqua/dist/types/runtime");
  const checked = new CheckedFile(file, findTemplates(file, NO_MODULES), { declarations });
  project.write("a.ts", checked.text);
  const json = { strict: true, module: "nodenext", moduleResolution: "nodenext", target: "es2022", types: [] };
  const program = ts.createProgram([file.path], ts.convertCompilerOptionsFromJson(json, project.folder).options);
  const spans = ts
    .getPreEmitDiagnostics(program, program.getSourceFile(file.path))
    .map(({ start, length }) => ({ start, end: start + length }))
    .filter(
      (span) => !checked.isCanary(span) && !checked.labelsAround(span).some(({ label }) => label.kind === "probe"),
    )
    .map((span) => checked.toSource(span) ?? { start: 0, end: 0 });
  expect(withMarks(file.text, spans)).toBe(MARKED);
});
