// From an expression of the tree to a value.
import {
  childNodes,
  isEvaluable,
  type ExpressionNode,
  type SpreadNode,
  type TreeNode,
} from "../../runtime/providers/index.js";
import { partsOf } from "../recipe.js";
import { toSequence } from "../relations/lists.js";
import { memberByKey } from "../relations/look-ups.js";
import { concatenated } from "../relations/sets.js";
import { afterAbsence, guard, isBlank, narrowed, presenceOf, present } from "../values/absence.js";
import { arithmetic, concatenate, negate, toNumber } from "../values/arithmetic.js";
import { compare, equal, type Relation } from "../values/comparisons.js";
import { not, toBoolean } from "../values/conditions.js";
import { characterAt, refuseRegExp } from "../values/functions/strings.js";
import { isJson, isKind, JSON_KINDS } from "../values/json.js";
import type { Outside } from "../values/outside.js";
import { literal } from "../values/parameters.js";
import { AFTER_FETCHING, OWN_SQL, refuse } from "../values/refusal.js";
import { choose } from "../values/reshape.js";
import { ANY, composite, describe, isAny, isNumber, tuple, type Scalar, type Value } from "../values/values.js";
import { globalName, isPath, translateCall } from "./calls.js";
import { captured } from "./captured.js";
import { translateQuery } from "./clauses.js";
import { asQuery, isForDatabase, isFrom } from "./functions.js";
import { test, translateConditional, translateLogical } from "./logic.js";
import { member } from "./members.js";
import { OPERATOR_NAMES } from "./operators.js";
import { blame, type Scope } from "./scope.js";

/** `let` copies its SQL to each use, so a chain of them can double it again and again. */
const MOST_CHARACTERS = 1_000_000;

export function translate(node: ExpressionNode, scope: Scope): Value {
  const work = (): Value => {
    const isLiteral = node.kind === "literal" || node.kind === "array" || node.kind === "object";
    const outside = isLiteral
      ? undefined
      : isOutside(node, scope)
        ? scope.evaluate(node)
        : callOfOutsideArguments(node, scope);
    const value = outside ? captured(outside) : byKind(node, scope);
    if (value.kind === "scalar" && value.sql.size > MOST_CHARACTERS) {
      refuse("The SQL of this expression would be over a million characters long.", AFTER_FETCHING);
    }
    return narrowed(value, scope.notNull);
  };
  return blame(node, scope, work, ANY);
}

const isFunction = (value: unknown): boolean => typeof value === "function";

/** A quoted function may be given outside values, and a call that needs only those is the program's to make. */
function callOfOutsideArguments(node: ExpressionNode, scope: Scope): Outside | undefined {
  if (scope.inlined.length === 0 || (node.kind !== "call" && node.kind !== "new")) return undefined;
  const variables = new Map<string, Outside>();
  for (const [name, value] of scope.variables) {
    const outside =
      value.kind === "scalar" || (value.kind === "composite" && !value.presence) ? value.outside : undefined;
    if (outside && !outside.ask(isFunction)) variables.set(name, outside);
  }
  const { start, end } = node;
  const parameters = [...variables.keys()].map((name) => ({ kind: "name", name, start, end }) as const);
  const isClosed = variables.size > 0 && isOutside({ kind: "lambda", parameters, body: node, start, end }, scope);
  return isClosed ? scope.evaluate(node, variables) : undefined;
}

/** As `translate`, but an array literal that needs no row is one outside list, and not so many values. */
export function translateCollection(node: ExpressionNode, scope: Scope): Value {
  return node.kind === "array" && isOutside(node, scope) ? captured(scope.evaluate(node)) : translate(node, scope);
}

const AWAITED =
  /^(?:count|any|all|contains|sum|(?:min|max)(?:By)?|average|toArray|(?:first|single|last)(?:OrDefault)?)$/;
const isSqlQuery = (value: unknown): boolean => partsOf(value) !== undefined;

/** Whether an expression is computed by the program, once an execution, and bound as a parameter. */
export function isOutside(node: ExpressionNode, scope: Scope): boolean {
  const needsDatabase = (inner: TreeNode): boolean => {
    if (childNodes(inner).some(needsDatabase)) return true;
    if (inner.kind !== "call") return false;
    const canProbe = (part: ExpressionNode | SpreadNode | undefined): part is ExpressionNode =>
      part !== undefined &&
      part.kind !== "spread" &&
      (isPath(part) || (scope.rehearsal !== undefined && isEvaluable(part)));
    if (isPath(inner.callee) && scope.probe(inner.callee, isForDatabase)) return true;
    const [first] = inner.arguments;
    if (isPath(inner.callee) && canProbe(first) && scope.probe(inner.callee, isFrom))
      return scope.probe(first, isSqlQuery);
    if (inner.callee.kind !== "member") return false;
    const { object, key } = inner.callee;
    const name = key.kind === "literal" ? String(key.value) : "";
    if (name === "random") return globalName(inner.callee, scope) === "Math.random";
    const mayBeQuery = AWAITED.test(name) ? isEvaluable(object) : OPERATOR_NAMES.includes(name) && canProbe(object);
    return mayBeQuery && scope.probe(object, isSqlQuery);
  };
  return isEvaluable(node) && !needsDatabase(node);
}

function byKind(node: ExpressionNode, scope: Scope): Value {
  switch (node.kind) {
    case "literal":
      return literal(node.value);
    case "variable":
      return scope.variables.get(node.name)!;
    case "query":
      return translateQuery(node, scope);
    case "template": {
      const parts = node.strings.flatMap((text, index) => [
        ...(text === "" ? [] : [literal(text)]),
        ...node.expressions.slice(index, index + 1).map((inner) => translate(inner, scope)),
      ]);
      return concatenate(parts);
    }
    case "array":
      return translateArray(node, scope);
    case "object":
      return translateObject(node, scope);
    case "member":
      return translateMember(node, scope);
    case "call":
    case "new":
      return translateCall(node, scope);
    case "unary":
      return translateUnary(node, scope);
    case "binary":
      return translateBinary(node, scope);
    case "conditional":
      return translateConditional(node, scope);
    case "regexp":
      return refuseRegExp();
    case "opaque":
      return refuse(
        `SQL has no counterpart of ${node.description}.`,
        `If it needs no row, move it into a hole. Else: ${AFTER_FETCHING}`,
      );
    default:
      return refuse(
        "A function can be translated only as the argument of an operator such as 'some' or 'sum'.",
        OWN_SQL,
      );
  }
}

function spread(node: SpreadNode, scope: Scope, form: "tuple" | "record"): (readonly [string, Value])[] {
  const work = (): (readonly [string, Value])[] => {
    const value = translate(node.operand, scope);
    if (isAny(value) || (form === "record" && value.kind === "scalar" && value.type === "none")) return [];
    if (value.kind !== "composite" || (form === "tuple" && value.form !== form)) {
      refuse(
        `SQL cannot spread ${value.kind === "choice" ? "a value that is chosen for each row" : describe(value)}.`,
        value.kind === "sequence" ? "Use it as it is: it arrives as an array." : OWN_SQL,
      );
    }
    return value.names().map((name) => [name, member(value, name)]);
  };
  return blame(node, scope, work, []);
}

/** With a sequence spread in it, it has no fixed length. */
function translateArray({ elements }: ExpressionNode & { kind: "array" }, scope: Scope): Value {
  const spreads = elements.map((node) => (node.kind === "spread" ? translate(node.operand, scope) : undefined));
  const isFixed = (value: Value | undefined): boolean =>
    !value || isAny(value) || (value.kind === "composite" && value.form === "tuple");
  if (spreads.every(isFixed)) return tuple(translateItems(elements, scope));
  const parts = elements.map((node, index) => toSequence(spreads[index] ?? tuple(translateItems([node], scope))));
  return parts.length === 1 ? asQuery(parts[0]!) : concatenated(parts, { inOrder: true });
}

export function translateItems(nodes: readonly (ExpressionNode | SpreadNode)[], scope: Scope): Value[] {
  return nodes.flatMap((node) =>
    node.kind === "spread" ? spread(node, scope, "tuple").map(([, item]) => item) : [translate(node, scope)],
  );
}

function translateObject({ properties }: ExpressionNode & { kind: "object" }, scope: Scope): Value {
  const members = new Map<string, Value>();
  for (const part of properties) {
    if (part.kind === "property") {
      members.set(propertyName(part.key, scope) ?? "", translate(part.value, scope));
      continue;
    }
    const source = translate(part.operand, scope);
    const presence = source.kind === "composite" ? source.presence : undefined;
    for (const [name, value] of spread(part, scope, "record")) {
      // An absent object has no members to replace the earlier ones with.
      const earlier = presence && members.get(name);
      members.set(name, earlier ? choose(isBlank(presence, presence.blanks), earlier, value) : value);
    }
  }
  return composite("record", members);
}

/** Undefined only in a rehearsal, which does not know the name. */
export function propertyName(key: ExpressionNode, scope: Scope): string | undefined {
  const value = translate(key, scope);
  if (isAny(value)) return undefined;
  if (value.kind !== "scalar" || !value.outside) {
    refuse(
      "SQL cannot choose a member by a name that differs from row to row.",
      "Use '?:', or look it up in an outside object or Map.",
    );
  }
  return scope.rehearsal && key.kind !== "literal" ? undefined : value.outside.ask(String);
}

function translateMember(node: ExpressionNode & { kind: "member" }, scope: Scope): Value {
  const object = node.key.kind === "literal" ? translate(node.object, scope) : translateCollection(node.object, scope);
  if (isAny(object)) return (translate(node.key, scope), object);
  if (object.kind === "composite" && !isEvaluable(node.key)) {
    const outside = object.outside ?? (isOutside(node.object, scope) ? scope.evaluate(node.object) : undefined);
    const key = translate(node.key, scope);
    if (outside && !isAny(key) && !(key.kind === "scalar" && key.outside))
      return guard(memberByKey(outside, key), afterAbsence(presenceOf(object)), false);
  }
  if (object.kind === "scalar" && object.type === "string" && node.key.kind !== "literal") {
    const index = translate(node.key, scope);
    if (index.kind === "scalar" && index.type === "integer") {
      return guard(characterAt(present(object), index), afterAbsence(object), true);
    }
  }
  const name = propertyName(node.key, scope);
  return name === undefined ? ANY : member(object, name, node.key.kind === "literal");
}

function translateUnary(node: ExpressionNode & { kind: "unary" }, scope: Scope): Value {
  if (node.operator === "!") return toBoolean(not(test(node.operand, scope)));
  const operand = translate(node.operand, scope);
  if (node.operator === "+") return toNumber(operand);
  if (node.operator === "-") return negate(operand);
  if (node.operator === "typeof") return typeOf(operand);
  return refuse(`The operator '${node.operator}' has no translation to SQL.`, OWN_SQL);
}

function typeOf(value: Value): Value {
  if (value.kind === "choice") return choose({ sql: value.condition }, typeOf(value.whenTrue), typeOf(value.whenFalse));
  const type = value.kind === "scalar" ? value.type : "none";
  if (type === "unknown") refuse(`SQL cannot tell the type of ${describe(value)}.`, OWN_SQL);
  const isPrimitive = type === "string" || type === "boolean" || type === "bigint";
  let word: Value = literal(isPrimitive ? type : isNumber(type) ? "number" : type === "decimal" ? "string" : "object");
  for (const kind of isJson(value) ? JSON_KINDS : []) {
    word = choose({ sql: isKind(value as Scalar, kind) }, literal(kind === "float" ? "number" : kind), word);
  }
  for (const kind of presenceOf(value).blanks) {
    const blankWord = kind === "null" ? "object" : kind === "nan" ? "number" : "undefined";
    word = choose(isBlank(presenceOf(value), [kind]), literal(blankWord), word);
  }
  return word;
}

function translateBinary(node: ExpressionNode & { kind: "binary" }, scope: Scope): Value {
  const { operator } = node;
  if (operator === "&&" || operator === "||" || operator === "??") return translateLogical(node, scope);
  if (operator === "in" || operator === "instanceof") {
    refuse(
      `The operator '${operator}' has no translation to SQL.`,
      operator === "in" ? "To look in a list, use 'includes'." : OWN_SQL,
    );
  }
  const [left, right] = [translate(node.left, scope), translate(node.right, scope)];
  if (/^[<>]=?$/.test(operator)) return toBoolean(compare(left, operator as Relation, right));
  if (!/^[!=]==?$/.test(operator)) return arithmetic(left, operator, right);
  const same = equal(left, right, operator.length === 3 ? "strict" : "loose");
  return toBoolean(operator.startsWith("!") ? not(same) : same);
}
