// `&&`, `||`, `??` and `?:`. A side that outside values rule out is not translated, as in memory it is not evaluated.
import type { ExpressionNode } from "../../runtime/providers/index.js";
import { FALSE, NULL, sql, TRUE } from "../statement/sql.js";
import { isBlank, NULLISH, presenceOf, present } from "../values/absence.js";
import { ALWAYS, and, branch, NEVER, not, or, toBoolean, truthOf } from "../values/conditions.js";
import { choose, commonType } from "../values/reshape.js";
import { ANY, scalar, type Condition, type Value } from "../values/values.js";
import { calledFunction, globalName } from "./calls.js";
import { isOutside, translate, translateItems } from "./expressions.js";
import { AS_CONDITION } from "./functions.js";
import { blame, knowing, type Scope } from "./scope.js";

type Binary = ExpressionNode & { kind: "binary" };

/** A rehearsal has no values, so it must look at both sides of every choice. */
function decide(value: Value, scope: Scope): Condition {
  if (value.kind !== "scalar" || !value.outside || scope.rehearsal) return truthOf(value);
  return value.outside.ask(Boolean) ? ALWAYS : NEVER;
}

/** An expression of which only the truth matters. Its operands may then be of any types. */
export function test(node: ExpressionNode, scope: Scope): Condition {
  const work = (): Condition => {
    if (node.kind === "unary" && node.operator === "!") return not(test(node.operand, scope));
    if (node.kind === "binary" && (node.operator === "&&" || node.operator === "||")) return testChain(node, scope);
    const callable =
      node.kind === "call" && !isOutside(node, scope) && !globalName(node.callee, scope) && calledFunction(node, scope);
    if (callable) return callable.call(translateItems(node.arguments, scope), AS_CONDITION);
    if (node.kind !== "conditional" || isOutside(node, scope)) return decide(translate(node, scope), scope);
    const condition = test(node.condition, scope);
    return conditionally(condition, scope, (side, known) => test(node[side], known), branch);
  };
  return blame(node, scope, work, { sql: ANY.sql });
}

function testChain(node: Binary, scope: Scope): Condition {
  const operands: ExpressionNode[] = [];
  let first: ExpressionNode = node;
  for (; first.kind === "binary" && first.operator === node.operator; first = first.left) operands.unshift(first.right);
  const isAnd = node.operator === "&&";
  const conditions: Condition[] = [];
  let known = scope;
  for (const operand of [first, ...operands]) {
    const condition = test(operand, known);
    conditions.push(condition);
    if (condition.sql === (isAnd ? FALSE : TRUE) && !scope.rehearsal) break;
    known = knowing(known, isAnd ? condition.ifTrue : condition.ifFalse);
  }
  return (isAnd ? and : or)(...conditions);
}

function conditionally<Result>(
  condition: Condition,
  scope: Scope,
  side: (side: "whenTrue" | "whenFalse", scope: Scope) => Result,
  combine: (condition: Condition, whenTrue: Result, whenFalse: Result) => Result,
): Result {
  const whenTrue = (): Result => side("whenTrue", knowing(scope, condition.ifTrue));
  const whenFalse = (): Result => side("whenFalse", knowing(scope, condition.ifFalse));
  if (condition.sql !== TRUE && condition.sql !== FALSE) return combine(condition, whenTrue(), whenFalse());
  if (scope.rehearsal) (condition.sql === TRUE ? whenFalse : whenTrue)();
  return condition.sql === TRUE ? whenTrue() : whenFalse();
}

export function translateConditional(node: ExpressionNode & { kind: "conditional" }, scope: Scope): Value {
  return conditionally(test(node.condition, scope), scope, (side, known) => translate(node[side], known), choose);
}

const isTwoValued = (value: Value): boolean =>
  value.kind === "scalar" && value.type === "boolean" && value.blanks.length === 0;

export function translateLogical(node: Binary, scope: Scope): Value {
  return logical(translate(node.left, scope), node, scope);
}

function logical(left: Value, node: Binary, scope: Scope): Value {
  if (left.kind === "choice") {
    return choose({ sql: left.condition }, logical(left.whenTrue, node, scope), logical(left.whenFalse, node, scope));
  }
  const { operator } = node;
  const presence = presenceOf(left);
  const truth = operator === "??" ? not(isBlank(presence, NULLISH)) : decide(left, scope);
  // What the left side is where it is the result.
  const kept = (): Value => {
    if (operator === "&&")
      return left.kind === "scalar" ? left : { ...scalar("none", NULL, presence.blanks), which: presence.which };
    return operator === "??" && presence.blanks.includes("nan")
      ? { ...presence, blanks: ["nan"], which: undefined }
      : present(left);
  };
  const side = (which: string, known: Scope): Value =>
    (which === "whenTrue") === (operator === "&&") ? translate(node.right, known) : kept();

  return conditionally(truth, scope, side, (condition, whenTrue, whenFalse) => {
    if (operator !== "??" && isTwoValued(left) && isTwoValued(whenTrue) && isTwoValued(whenFalse)) {
      return toBoolean(operator === "&&" ? and(condition, truthOf(whenTrue)) : or(condition, truthOf(whenFalse)));
    }
    const result = choose(condition, whenTrue, whenFalse);
    const isPlain =
      operator === "??" && !presence.blanks.includes("nan") && left.kind === "scalar" && whenFalse.kind === "scalar";
    if (
      !isPlain ||
      result.kind !== "scalar" ||
      result.stored ||
      result.type === "json" ||
      whenFalse.type === "none" ||
      !commonType(left.type, whenFalse.type)
    )
      return result;
    return { ...result, sql: sql("coalesce($0, $1)", left.sql, whenFalse.sql) };
  });
}
