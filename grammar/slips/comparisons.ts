// What SQL's `like` and `in` are in JavaScript.
import type { Edit } from "../errors.js";
import type { Expression, QuerySource } from "../syntax.js";

const TIGHT = new Set("Identifier Hole Member Index Call Parenthesized Array Template".split(" "));

/** Whether a member of it can be read without brackets around it. */
function isTight({ kind }: Expression): boolean {
  return TIGHT.has(kind);
}

/** Edits that turn `receiver word argument` into a call. `text` stands for the argument, if it is given. */
export function asCall(receiver: Expression, method: string, argument: Expression, text?: string): Edit[] {
  const { start, end } = receiver;
  const brackets = isTight(receiver) ? [] : [{ start, end: start, text: "(" }];
  const call = `${isTight(receiver) ? "" : ")"}.${method}(${text ?? ""}`;
  return [
    ...brackets,
    { start: end, end: text === undefined ? argument.start : argument.end, text: call },
    { start: argument.end, end: argument.end, text: ")" },
  ];
}

/** Edits that turn `value in list` into a call. `written` is the text of `list`. */
export function membershipEdits(
  value: Expression,
  list: Expression,
  written: string,
  prefix: "" | "!",
): { readonly method: string; readonly edits: Edit[] } {
  const isQuery = list.kind === "Parenthesized" && list.expression.kind === "Query";
  const isList = list.kind === "Parenthesized" && !isQuery;
  const items = isList ? `[${written.slice(1, -1)}]` : isTight(list) ? written : `(${written})`;
  const method = isQuery ? "contains" : "includes";
  const edits = [
    { start: value.start, end: value.start, text: `${prefix}${items}.${method}(` },
    { start: value.end, end: list.end, text: ")" },
  ];
  return { method, edits };
}

export interface LikeOptions {
  readonly negated: boolean;
  readonly ignoresCase: boolean;
}

/** Undefined unless the pattern is a plain string, or a hole with `%` beside it. */
export function likeEdits(
  text: Expression,
  pattern: Expression,
  source: QuerySource,
  { negated, ignoresCase }: LikeOptions,
): { readonly method: string; readonly edits: Edit[] } | undefined {
  const written = source.text.slice(pattern.start, pattern.end);
  const [, quote, opens, body, closes] = /^(["'])(%?)([^\\]*?)(%?)\1$/.exec(written) ?? [];
  if (pattern.kind !== "Literal" || body === undefined) return undefined;
  const from = pattern.start + 1 + opens!.length;
  const isHole = source.holes.some((hole) => hole.start === from && hole.end === from + body.length);
  if (body.includes("${") && (!isHole || ignoresCase || !(opens || closes))) return undefined;
  const { start, end } = text;
  const not = negated ? "!" : "";
  if (!isHole && (ignoresCase || /[%_]/.test(body))) {
    const parts = body
      .replace(/[$()*+./?[\]^{|}]/g, "\\$&")
      .replaceAll("_", ".")
      .replaceAll("%", ".*");
    const test = `${not}/${opens ? "" : "^"}${parts || "(?:)"}${closes ? "" : "$"}/${ignoresCase ? "is" : "s"}.test(`;
    return {
      method: "test",
      edits: [
        { start, end: start, text: test },
        { start: end, end: pattern.end, text: ")" },
      ],
    };
  }
  if (!opens && !closes) {
    const method = negated ? "!==" : "===";
    return { method, edits: [{ start: end, end: pattern.start, text: ` ${method} ` }] };
  }
  const method = opens && closes ? "includes" : opens ? "endsWith" : "startsWith";
  const edits = asCall(text, method, pattern, isHole ? body : quote + body + quote);
  return { method, edits: negated ? [{ start, end: start, text: not }, ...edits] : edits };
}
