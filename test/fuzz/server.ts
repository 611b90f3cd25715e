import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { startEditor } from "../support/editor.js";
import { applyEdits } from "../support/marks.js";
import { createProject, IMPORTS } from "../support/project.js";
import { SAMPLE_QUERIES } from "../support/sample-queries.js";
import { randomEdit, randomFileEdit, randomOf } from "./mutations.js";

const REQUEST_FAILED = -32803;
const HANG_MS = 60_000;
const AT_CURSOR = {
  hover: {},
  completion: {},
  definition: {},
  typeDefinition: {},
  documentHighlight: {},
  signatureHelp: {},
  references: { context: { includeDeclaration: true } },
  rename: { newName: "renamed" },
};
const USER =
  'import { first, second } from "./queries.js";\nfirst.first().nope;\nfor (const row of second) row.nope;\n';

/** Edits a file at random, asking something after each edit, and then holds the server to a fresh one. */
export async function fuzzServer(seed, edits) {
  const random = randomOf(seed);
  const name = `queries.${random.pick(["ts", "ts", "tsx", "js"])}`;
  const query = () => `linq${random.pick(["", "", ".async"])}\`${random.pick(SAMPLE_QUERIES)}\``;
  const validText = () =>
    `${IMPORTS}export const first = ${query()};\nexport const second = ${query()};\nfirst.nope;\n`;
  const project = createProject({ [name]: validText(), "user.ts": USER });
  const settings = { inlayHints: { rangeVariableTypes: true } };
  const [editor, fresh] = await Promise.all([startEditor(project, { settings }), startEditor(project)]);
  const [document, user] = [editor.open(name), editor.open("user.ts")];
  try {
    for (let step = 0; step < edits; step++) {
      const edit = nextEdit(random, document.text, validText);
      const range = { start: document.positionAt(edit.start), end: document.positionAt(edit.end) };
      document.text = applyEdits(document.text, [edit]);
      document.cursor = random.below(3) ? edit.start + edit.text.length : random.below(document.text.length + 1);
      document.notify("didChange", {
        textDocument: { uri: document.uri, version: ++document.version },
        contentChanges: [{ range, text: edit.text }],
      });
      await withinTime(askSomething(random, editor, document));
      assert.deepEqual(editor.failures(), []);
    }
    const [freshDocument, freshUser] = [fresh.open(name, document.text), fresh.open("user.ts")];
    assert.deepEqual(await document.request("diagnostic"), await freshDocument.request("diagnostic"));
    assert.deepEqual(await user.request("diagnostic"), await freshUser.request("diagnostic"));
  } catch (error) {
    throw new Error(
      `Server seed ${seed}, at ${document.cursor} of ${name} ${JSON.stringify(document.text)}: ${error.message}`,
      { cause: error },
    );
  } finally {
    await Promise.all([editor.stop(), fresh.stop()]);
    project.remove();
  }
}

/** Mostly inside a query, and now and then back to valid text, so that damage does not only pile up. */
function nextEdit(random, text, validText) {
  const bodies = [...text.matchAll(/(?<=linq(?:\.async)?`)(?:[^`\\]|\\[^])*/g)];
  if (bodies.length === 0 || random.below(5) === 0) return { start: 0, end: text.length, text: validText() };
  if (random.below(6) === 0) return randomFileEdit(random, text);
  const body = random.pick(bodies);
  return randomEdit(random, text, { start: body.index, end: body.index + body[0].length });
}

async function askSomething(random, editor, document) {
  const refusable = (request) => request.catch((error) => assert.equal(error.code, REQUEST_FAILED, error.message));
  const [method, params] = random.pick(Object.entries(AT_CURSOR));
  const whole = { start: document.positionAt(0), end: document.positionAt(document.text.length) };
  const answers = await Promise.all([
    document.request("diagnostic"),
    refusable(document.request(method, params)),
    document.request("inlayHint", { range: whole }),
    document.actions(),
  ]);
  const deferred = answers[3].filter(({ data }) => data);
  if (deferred.length > 0)
    answers.push(await refusable(editor.connection.sendRequest("codeAction/resolve", random.pick(deferred))));
  assert.doesNotMatch(JSON.stringify(answers), /__linqua|internal error/);
  assertRangesInside(answers, document);
}

function assertRangesInside(answer, document) {
  if (typeof answer !== "object" || answer === null) return;
  const uri = answer.uri ?? answer.textDocument?.uri;
  if (uri !== undefined && uri !== document.uri) return;
  if (typeof answer.line === "number") {
    const line = document.text.split(/\r\n?|\n/)[answer.line];
    assert.ok(
      answer.character >= 0 && answer.character <= line?.length,
      `${JSON.stringify(answer)} is outside the file`,
    );
  }
  // `data` is the server's own, and means nothing to an editor.
  for (const [key, part] of Object.entries(answer)) if (key !== "data") assertRangesInside(part, document);
}

async function withinTime(work) {
  const timer = new AbortController();
  const hang = sleep(HANG_MS, undefined, timer).then(
    () => assert.fail("the server hangs"),
    () => undefined,
  );
  await Promise.race([work, hang]).finally(() => timer.abort());
}
