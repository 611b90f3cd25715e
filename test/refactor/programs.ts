// Programs whose values are awkward for a rewrite, and a way to run them before and after one.
import { transformSync } from "esbuild";
import { expect } from "vitest";
import { transform } from "../../plugins/transform.js";
import * as compiled from "../../runtime/compiled.js";
import * as library from "../../runtime/index.js";

export const HEAD = `import { from, generate, linq, range } from "linqua";
declare function log<T>(value: T): T;
export const used = [from, generate, range, linq\`from n in [1] select n\`];
interface Row { id: number; n: number; name: string; tags: string[]; m: Map<string, number> }
const row = (id: number, name: string, ...tags: string[]): Row => ({ id, n: id % 2, name, tags, m: new Map([["a", 2], ["b", id + 2]]) });
const as = [row(3, "a"), row(1, "ab", "x", "y"), row(2, "a", "x")];
const bs = [row(2, "b"), row(3, "a", "x"), row(2, "aa")];
const api = { get: (key: unknown): number => log(String(key)).length, has: (key: unknown): boolean => log(key) !== 1 };
const prices = new Map([[1, 5], [2, 7]]);
const [sticky, limit] = [/a/g, 2];
const moving = /a/g;
const plain = /a/;
function twice(n: number): number { let sum = 0; for (const it of [n, n]) sum += it; return sum; }
function bump(it: Row): number { return ++it.n; }
function* once(): Generator<Row> { for (const it of bs) yield (log(it.id), it); }
let count = 0;
const next = (): number => count++;
const meter = { get now(): number { return count++; } };
`;

function plainly(value, depth = 0) {
  if (typeof value !== "object" || value === null || depth > 5) return typeof value === "function" ? "function" : value;
  const parts = Symbol.iterator in value ? [...value] : Object.entries(value);
  return [value.key, ...parts].map((it) => plainly(it, depth + 1));
}

/** All that a program logs, in order, and what it throws. */
export function run(text) {
  const events = [];
  const log = (value) => (events.push(plainly(value)), value);
  const built = transform(text, "/project/main.ts")?.code ?? text;
  const { code } = transformSync(built, { loader: "ts", format: "cjs" });
  try {
    new Function("module", "require", "log", code)({}, (name) => (name === "linqua" ? library : compiled), log);
  } catch (error) {
    events.push(`threw ${error.name}`);
  }
  return events;
}

const KINDS = [
  "quickfix",
  "refactor.extract",
  ...["desugar", "toQuery", "holes"].map((it) => `refactor.rewrite.linqua.${it}`),
];

/** Makes each rewrite that is offered for a span, and holds it to what the program did. Returns their titles. */
export async function expectSameAfterRewrites(editor, document, { start, end }, only = KINDS) {
  const range = { start: document.positionAt(start), end: document.positionAt(end) };
  const actions = (await document.request("codeAction", { range, context: { diagnostics: [], only } })) ?? [];
  const titles = [];
  for (const action of actions) {
    const resolved = action.edit
      ? action
      : await editor.connection.sendRequest("codeAction/resolve", action).catch((error) => {
          expect(error.message).toMatch(/would not type-check/);
        });
    if (!resolved) continue;
    const after = editor.applied(resolved.edit)[document.name];
    expect(run(after), `${action.title}\n${document.text.slice(HEAD.length)}\n\n${after.slice(HEAD.length)}`).toEqual(
      run(document.text),
    );
    titles.push(action.title);
  }
  return titles;
}
