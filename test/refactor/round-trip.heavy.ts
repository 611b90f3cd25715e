import { transformSync } from "esbuild";
import fc from "fast-check";
import { expect, test } from "vitest";
import { applyEdits } from "../../compiler/code.js";
import { desugarText } from "../../compiler/desugar.js";
import { Effect, Effects } from "../../compiler/refactor/effects.js";
import { introduceLet } from "../../compiler/refactor/introduce-let.js";
import { convertibleAt } from "../../compiler/refactor/to-query/index.js";
import { NO_MODULES } from "../../compiler/source/exports.js";
import { SourceFile } from "../../compiler/source/source-file.js";
import { findTemplates } from "../../compiler/templates.js";
import { walk } from "../../grammar/index.js";
import * as library from "../../runtime/index.js";
import { queries, rows } from "../loops/generate.js";

const moduleOf = (tag, query) => `import { linq } from "linqua";\nexport default (a, b, k, f) => ${tag}\`${query}\`;\n`;

/** `f` only notes its calls, so no row changes. */
const harmless = new Effects({ effectOf: () => Effect.None, kindOf: () => "primitive" });

function around(text) {
  const file = new SourceFile("query.ts", text);
  return { file, host: NO_MODULES, templates: findTemplates(file, NO_MODULES) };
}

function plain(value) {
  if (value instanceof library.Query) return { key: plain(value.key), rows: [...value].map(plain) };
  if (typeof value !== "object" || value === null || value instanceof Date) return value;
  return Array.isArray(value) ? value.map(plain) : Object.entries(value).map(plain);
}

/** The rows, and what `f` was given, with no build step. */
async function run(text, a, b) {
  const module = { exports: {} };
  new Function("module", "require", transformSync(text, { loader: "ts", format: "cjs" }).code)(module, () => library);
  const calls = [];
  const result = await module.exports.default(a, b, 1, (value) => (calls.push(value), value)).toArray();
  return { rows: plain(result), calls: plain(calls) };
}

test.each([
  ["linq", 200],
  ["linq.async", 100],
])("a %s query goes to a chain and back, with its meaning and its comments", async (tag, numRuns) => {
  let withRows = 0;
  await fc.assert(
    fc.asyncProperty(queries(tag === "linq.async"), rows, rows, async (query, a, b) => {
      let count = 0;
      const original = moduleOf(
        tag,
        query.replaceAll("\n", () => ` // note ${count++}\n`),
      );
      const chain = desugarText(original, "query.ts");
      const start = chain.indexOf("=> from") + 3;
      const back = applyEdits(chain, convertibleAt({ start, end: start }, around(chain), harmless)[0].edits());
      expect(back).toMatch(/^import \{ linq \} from "linqua";\n.* => linq/);
      expect(back.match(/note \d+/g)?.sort()).toEqual(original.match(/note \d+/g)?.sort());
      const expected = await run(original, a, b);
      expect(await run(back, a, b), back).toStrictEqual(expected);
      withRows += Number(expected.rows.length > 0);
    }),
    { seed: 5, numRuns },
  );
  expect(withRows).toBeGreaterThan(numRuns / 4);
});

test("a `let` for any expression keeps the rows, wherever it is offered", async () => {
  let offered = 0;
  await fc.assert(
    fc.asyncProperty(queries(false), rows, rows, fc.nat(), async (query, a, b, choice) => {
      const original = moduleOf("linq", query);
      const context = around(original);
      const [template] = context.templates;
      const nodes = [];
      walk(template.query.tree, (node) => void (/Member|Call|Binary|Array|Object/.test(node.kind) && nodes.push(node)));
      fc.pre(nodes.length > 0);
      const { start, end } = nodes[choice % nodes.length];
      const selection = { start: template.body.start + start, end: template.body.start + end };
      for (const { edits } of introduceLet(selection, template, context)) {
        const edited = applyEdits(original, edits);
        expect((await run(edited, a, b)).rows, edited).toStrictEqual((await run(original, a, b)).rows);
        offered++;
      }
    }),
    { seed: 5, numRuns: 400 },
  );
  expect(offered).toBeGreaterThan(100);
});
