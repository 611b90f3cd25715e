// What SQL's `text like pattern` is in JavaScript.
import type { Edit } from "../errors.js";
import type { Expression } from "../syntax.js";

const TIGHT = new Set("Identifier Hole Member Index Call Parenthesized Array Template".split(" "));

/** Whether a member of it can be read without brackets around it. */
export function isTight({ kind }: Expression): boolean {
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

export interface LikeOptions {
  readonly negated: boolean;
  readonly ignoresCase: boolean;
}

/** Undefined unless the pattern is a plain string. */
export function likeEdits(
  text: Expression,
  pattern: Expression,
  source: string,
  { negated, ignoresCase }: LikeOptions,
): { readonly method: string; readonly edits: Edit[] } | undefined {
  const written = source.slice(pattern.start, pattern.end);
  const [, quote, opens, body, closes] = /^(["'])(%?)([^\\]*?)(%?)\1$/.exec(written) ?? [];
  if (pattern.kind !== "Literal" || body === undefined || body.includes("${")) return undefined;
  const { start, end } = text;
  const not = negated ? "!" : "";
  if (ignoresCase || /[%_]/.test(body)) {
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
  const edits = asCall(text, method, pattern, quote + body + quote);
  return { method, edits: negated ? [{ start, end: start, text: not }, ...edits] : edits };
}
