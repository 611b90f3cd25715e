// Reads a template that is being evaluated, and refuses what cannot run without a build step.
import { analyzeQuery, sourceOfStrings, type AnalyzedQuery, type Span } from "../../grammar/index.js";

/** The template's query. Throws if it has an error, or a name that only a build step could reach. */
export function analyzeTemplate(strings: TemplateStringsArray, async: boolean): AnalyzedQuery {
  if (!Array.isArray(strings?.raw))
    throw new TypeError("'linq' is a template tag. Write linq`from x in ${items} select x`, with no parentheses.");
  const query = analyzeQuery(sourceOfStrings(strings.raw), { async });
  throwSyntaxError(query);
  checkBareNames(query);
  return query;
}

/** Throws the query's first error, if it has one. */
export function throwSyntaxError({ errors: [error], source }: AnalyzedQuery): void {
  if (!error) return;
  const message = framed(error.message, source.text, error, error.hint);
  throw Object.assign(new SyntaxError(message), { code: error.code });
}

/** A local called `name` or `top` would hide a browser's global unseen, so only these are taken to be globals. */
export const GLOBALS = new Set(
  `globalThis Infinity NaN undefined eval isFinite isNaN parseFloat parseInt decodeURI decodeURIComponent
  encodeURI encodeURIComponent escape unescape AggregateError Array ArrayBuffer AsyncDisposableStack Atomics BigInt
  BigInt64Array BigUint64Array Boolean DataView Date DisposableStack Error EvalError FinalizationRegistry Float16Array
  Float32Array Float64Array Function Int8Array Int16Array Int32Array Iterator JSON Map Math Number Object Promise Proxy
  RangeError ReferenceError Reflect RegExp Set SharedArrayBuffer String SuppressedError Symbol SyntaxError Temporal
  TypeError Uint8Array Uint8ClampedArray Uint16Array Uint32Array URIError WeakMap WeakRef WeakSet Intl URL
  console`.split(/\s+/),
);

export const BUILD_STEP =
  "a build step: 'npx linqua init' sets up one such as 'linqua/vite', and 'linqua run' needs no setup";

/** Throws at the first use of a variable, or of `this`, from around the template. */
export function checkBareNames({ scopes, source }: AnalyzedQuery): void {
  const uses = [...scopes.outsideNames.filter(({ name }) => !GLOBALS.has(name)), ...scopes.outsideContext];
  const [use] = uses.sort((a, b) => a.start - b.start);
  if (!use) return;
  const name = use.kind === "Identifier" ? use.name : use.word;
  const example = name === "import" ? "(name) => import(name)" : name === "super" ? "super.member" : name;
  const message = `'${name}' is not a range variable, and without a build step a query cannot see the code around it.`;
  const hint = `Pass it through a hole, as \${${example}}, or add ${BUILD_STEP}.`;
  throw new ReferenceError(framed(message, source.text, use, hint));
}

const LINES_BEFORE = 2;
const WIDTH = 100;

/** The message, the query's lines up to the span with a mark under it, and the hint. */
export function framed(message: string, text: string, { start, end }: Span, hint?: string): string {
  const lines = text.split("\n");
  const before = text.slice(0, start).split("\n");
  const column = before.at(-1)!.length;
  const gutter = String(before.length).length;
  const cut = Math.max(0, column - WIDTH / 2) * Number(column > WIDTH - 20);
  const shown = lines
    .slice(0, before.length)
    .map((line, index) => ({ line: line.slice(cut, cut + WIDTH), number: String(index + 1).padStart(gutter) }))
    .slice(-1 - LINES_BEFORE)
    .filter(({ line }, index, all) => line.trim() !== "" || index === all.length - 1);
  const { line } = shown.at(-1)!;
  const indent = line.slice(0, column - cut).replace(/[^\t]/gu, " ");
  const marks = "^".repeat(Math.max(1, Math.min(end - start, line.length - (column - cut))));
  const frame = [
    ...shown.map(({ line, number }) => `${number} │ ${line}`),
    `${" ".repeat(gutter)} │ ${indent}${marks}`,
  ];
  return [message, "", ...frame, ...(hint ? [hint] : [])].join("\n");
}
