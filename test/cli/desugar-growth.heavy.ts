// A check of the file is what desugaring spends its time on, so their number must not grow with the input.
import { afterAll, expect, test, vi } from "vitest";
import { openProjects, withEngine } from "../../cli/projects.js";
import { desugaredText } from "../../server/typed/desugar.js";
import { TypedFile } from "../../server/typed/typed-file.js";
import { Files } from "../../server/workspace/files.js";
import { createProject, IMPORTS } from "../support/project.js";

const times = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join("\n");
const queries = (count) =>
  times(
    count,
    (n) => `export const q${n} = linq\`from p in people where p.email orderby p.email select p.email.length + ${n}\`;`,
  );
const clauses = (count) =>
  `export const q = linq\`from p in people where p.email ${times(count, (n) => `let v${n} = p.email.length`)} select 1\`;`;
const project = createProject();
afterAll(() => project.remove());

async function desugared(code) {
  project.write("main.ts", IMPORTS + code);
  const checks = vi.spyOn(TypedFile.prototype, "diagnostics");
  const files = new Files({ redirectImports: false, thorough: true });
  const checked = files.withQueries(project.path("main.ts"));
  const { source: file, templates } = checked;
  const text = await withEngine(async (api) => {
    const typed = await TypedFile.in(await openProjects(api, files, { scripts: [file.path] }), checked);
    const job = { file, program: file.parsed.program, host: files, templates, targets: templates };
    return desugaredText(job, files, (use) => use(typed));
  });
  const { length } = checks.mock.calls;
  checks.mockRestore();
  return { checks: length, assertions: text.split("p.email!").length - 1 };
}

test.each([
  ["queries", queries, 4],
  ["clauses", clauses, 15],
])("ten times the %s take no more checks", async (_, make, count) => {
  const few = await desugared(make(count));
  expect(few.assertions).toBe(count);
  expect(few.checks).toBeGreaterThan(1);
  expect(await desugared(make(count * 10))).toEqual({ checks: few.checks, assertions: count * 10 });
});
