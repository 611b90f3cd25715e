// What TypeScript is given to check grows no faster than the query does.
import ts from "typescript-6";
import { expect, test } from "vitest";
import { CheckedFile } from "../../compiler/checked-file.js";
import { NO_MODULES } from "../../compiler/source/exports.js";
import { SourceFile } from "../../compiler/source/source-file.js";
import { findTemplates } from "../../compiler/templates.js";
import { moduleOf } from "../support/project.js";

function checkedText(clauses) {
  const file = new SourceFile("a.ts", moduleOf(`from p in people ${clauses} select p`));
  const templates = findTemplates(file, NO_MODULES);
  expect(templates[0].query.errors).toEqual([]);
  return new CheckedFile(file, templates, { declarations: "/types" }).text;
}

const repeated = (count, write, separator = " ") =>
  Array.from({ length: count }, (_, n) => write(`x${1000 + n}`, `x${999 + n}`)).join(separator);

test.each([
  ["conditions", (x) => `where p.${x} !== null`],
  ["variables", (x) => `let ${x} = p.id`],
  ["named conditions", (x) => `let ${x} = p.${x} !== null where ${x}`],
  ["joins", (x) => `join ${x} in visits on p.id equals ${x}.id where ${x}.page`],
  ["nested queries", (x) => `where (from t in p.${x} where t select t).any()`],
])("ten times the %s make at most ten times the text", (_, write) =>
  expect(checkedText(repeated(90, write)).length).toBeLessThanOrEqual(10 * checkedText(repeated(9, write)).length),
);

test("conditions that each name the last one twice do not double the text", () => {
  const text = checkedText(repeated(90, (x, last) => `let ${x} = ${last} && ${last} where ${x}`));
  expect(text.length).toBeLessThan(90 * 5000);
});

test.each(["&&", "||", "??"])("a run of 1,500 '%s' is no deeper than a few short ones", (operator) => {
  const text = checkedText(`where ${repeated(1500, (x) => `p.${x}`, ` ${operator} `)}`);
  let deepest = 0;
  const pending = [[ts.createSourceFile("a.ts", text, ts.ScriptTarget.Latest), 0]];
  for (const [node, depth] of pending) {
    deepest = Math.max(deepest, depth);
    ts.forEachChild(node, (child) => void pending.push([child, depth + Number(ts.isBinaryExpression(child))]));
  }
  expect(deepest).toBeLessThan(40);
});
