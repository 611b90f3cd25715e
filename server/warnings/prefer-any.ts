import { Effect, type Effects } from "../../compiler/refactor/effects.js";
import { methodOf, receiverOf } from "../../compiler/refactor/to-query/chain.js";
import { reads } from "../../compiler/source/references.js";
import { shifted } from "../../compiler/source/spans.js";
import { spanOf, walkNodes } from "../../compiler/source/syntax-tree.js";
import type { Template } from "../../compiler/templates.js";
import { walk, type Edit, type Expression, type Span } from "../../grammar/index.js";
import { withEffects } from "../typed/effects/index.js";
import { queryKindOf } from "./query-types.js";
import { fixOf, type Finding, type Warning, type WarningContext } from "./warning.js";

/** A count that is only compared with nothing. All at offsets of the file. */
interface Candidate {
  readonly comparison: Span;
  /** The call, with its `await`. */
  readonly operand: Span;
  readonly receiver: Span;
  readonly name: Span;
  readonly asksForAny: boolean;
  /** What counting does for each row, which `any` would do only up to the first. */
  readonly effect: (effects: Effects) => number;
}

/** With the count on the left, whether each asks for any row or for none. */
const QUESTIONS = new Map([
  ...["> 0", ">= 1", "!== 0", "!= 0"].map((test) => [test, true] as const),
  ...["=== 0", "== 0", "< 1", "<= 0"].map((test) => [test, false] as const),
]);

function questionOf(operator: string, number: unknown, isCountOnLeft: boolean): boolean | undefined {
  const mirrored = operator.replace(/[<>]/, (sign) => (sign === "<" ? ">" : "<"));
  return typeof number === "number" ? QUESTIONS.get(`${isCountOnLeft ? operator : mirrored} ${number}`) : undefined;
}

export const preferAny: Warning = {
  code: "LQ5003",
  name: "prefer-any",
  severity: "warning",
  async find(context) {
    const candidates = [...context.sound.flatMap((template) => inQuery(template)), ...inCode(context)];
    if (candidates.length === 0) return [];
    const kinds = await context.withTypes(async (typed) =>
      Promise.all((await typed.typesOf(candidates.map(({ receiver }) => receiver))).map(queryKindOf)),
    );
    const isFixable = await withEffects(context.withTypes, (effects) =>
      candidates.map(
        ({ effect }, index) =>
          kinds[index] === "sql" || (kinds[index] && !(effect(effects) & (Effect.Acts | Effect.Fails))),
      ),
    );
    return candidates.flatMap((candidate, index): Finding | [] => {
      if (!kinds[index]) return [];
      const better = candidate.asksForAny ? "any()" : "!….any()";
      return {
        ...candidate.comparison,
        message: "'count' reads every row, where only the first is needed.",
        hint: `Write '${better}'.`,
        fix: () => fixOf("Use 'any'", isFixable[index] ? editsFor(candidate, context) : undefined),
      };
    });
  },
};

function editsFor(candidate: Candidate, { file }: WarningContext): Edit[] | undefined {
  const { comparison, operand, name, asksForAny } = candidate;
  const isAfterWord = /\w/.test(file.text[comparison.start - 1] ?? "");
  const before = { start: comparison.start, end: operand.start, text: !asksForAny ? "!" : isAfterWord ? " " : "" };
  const after = { start: operand.end, end: comparison.end, text: "" };
  const dropsComment = (file.slice(before) + file.slice(after)).includes("/");
  return dropsComment ? undefined : [before, { ...name, text: "any" }, after];
}

function inQuery(template: Template): Candidate[] {
  const { query, body, kind } = template;
  const candidates: Candidate[] = [];
  const bare = (node: Expression): Expression => (node.kind === "Parenthesized" ? bare(node.expression) : node);
  // What a tree means is up to its provider.
  if (kind === "tree" || !query.source.text.includes("count")) return [];
  walk(query.tree, (node) => {
    if (node.kind !== "Binary") return;
    for (const [side, other] of [
      [node.left, node.right],
      [node.right, node.left],
    ] as const) {
      const operand = bare(side);
      const call = operand.kind === "Unary" && operand.operator === "await" ? bare(operand.operand) : operand;
      const asksForAny = questionOf(node.operator, other.kind === "Literal" && other.value, side === node.left);
      if (asksForAny === undefined || call.kind !== "Call" || call.callee.kind !== "Member") continue;
      const { object, name } = call.callee;
      if (name.name !== "count") continue;
      const inFile = (span: Span): Span => shifted(span, body.start);
      candidates.push({
        comparison: inFile(node),
        operand: inFile(operand),
        receiver: inFile(object),
        name: inFile(name),
        asksForAny,
        effect: (effects) =>
          effects.of(object, template, "read") |
          (call.arguments[0] ? effects.of(call.arguments[0], template, "call") : Effect.None),
      });
    }
  });
  return candidates;
}

function inCode({ file }: WarningContext): Candidate[] {
  const { tokens } = file.scanned;
  const isCompared = /\)\s*(?:[<>]=?|[!=]==?)\s*[01]\b|\b[01]\s*(?:[<>]=?|[!=]==?)/;
  const mayHold =
    tokens.some(({ text }, index) => text === "count" && reads(tokens, index - 1, ".", text, "(")) &&
    isCompared.test(file.text);
  const program = mayHold ? file.parsed.program : undefined;
  const candidates: Candidate[] = [];
  if (!program) return [];
  walkNodes(program, (node) => {
    if (node.type !== "BinaryExpression") return;
    for (const [side, other] of [
      [node.left, node.right],
      [node.right, node.left],
    ] as const) {
      const call = side.type === "AwaitExpression" ? side.argument : side;
      const asksForAny = questionOf(node.operator, other.type === "NumericLiteral" && other.value, side === node.left);
      if (asksForAny === undefined || call.type !== "CallExpression" || methodOf(call) !== "count") continue;
      candidates.push({
        comparison: spanOf(node),
        operand: spanOf(side),
        receiver: spanOf(receiverOf(call)!),
        name: { start: call.callee.end! - "count".length, end: call.callee.end! },
        asksForAny,
        effect: (effects) =>
          effects.ofCode(receiverOf(call)!, "read") |
          (call.arguments[0] ? effects.ofCode(call.arguments[0], "call") : Effect.None),
      });
    }
  });
  return candidates;
}
