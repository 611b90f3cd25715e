import assert from "node:assert/strict";
import { CheckedFile } from "../../compiler/checked-file.js";
import { canDesugar, rewriteAsChains } from "../../compiler/desugar/rewrite.js";
import { NO_MODULES } from "../../compiler/source/exports.js";
import { SourceFile } from "../../compiler/source/source-file.js";
import { findTemplates } from "../../compiler/templates.js";
import { walk } from "../../grammar/index.js";
import { applyEdits, parseMarks } from "../support/marks.js";
import { moduleOf } from "../support/project.js";
import { SAMPLE_QUERIES } from "../support/sample-queries.js";
import { SLIPS } from "../support/slips.js";
import { randomEdit, randomOf } from "./mutations.js";

/** Damages one query and takes it through every stage that needs no types. Returns whether it was still valid. */
export function fuzzGrammar(seed) {
  const random = randomOf(seed);
  let query = random.below(4) === 0 ? parseMarks(random.pick(SLIPS)[0]).text : random.pick(SAMPLE_QUERIES);
  for (let count = 1 + random.below(4); count > 0; count--) query = applyEdits(query, [randomEdit(random, query)]);
  try {
    return inspect(new SourceFile(random.pick(["a.ts", "a.ts", "a.tsx", "a.js"]), moduleOf(query)));
  } catch (error) {
    throw new Error(`Grammar seed ${seed}, query ${JSON.stringify(query)}: ${error.message}`, { cause: error });
  }
}

function inspect(file) {
  const templates = findTemplates(file, NO_MODULES);
  for (const { query } of templates) {
    const assertInside = ({ start, end }) =>
      assert.ok(0 <= start && start <= end && end <= query.source.text.length, "a span is outside the text");
    walk(query.tree, (node) => void assertInside(node));
    for (const error of query.errors) {
      for (const span of [error, ...(error.fix?.edits ?? [])]) assertInside(span);
      const edits = (error.fix?.edits ?? []).toSorted((a, b) => a.start - b.start || a.end - b.end);
      assert.ok(
        edits.every((edit, index) => index === 0 || edits[index - 1].end <= edit.start),
        "a fix's edits overlap",
      );
      assert.doesNotMatch(error.message, /__linqua|cannot be read from here/);
    }
  }
  const checked = new CheckedFile(file, templates, { declarations: "/types" });
  const { program } = file.parsed;
  if (!program || templates.length === 0 || !templates.every(canDesugar)) return false;
  assert.equal(new SourceFile("checked.ts", checked.text).parsed.fault, undefined, "the checked chain does not parse");
  const { text, edits } = rewriteAsChains({ file, program, host: NO_MODULES, templates, targets: templates });
  assert.equal(file.withText(text).parsed.fault, undefined, `the readable chain does not parse:\n${text}`);
  assert.equal(applyEdits(file.text, edits), text);
  return true;
}
