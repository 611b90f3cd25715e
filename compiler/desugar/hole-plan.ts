// A hole is evaluated once, when its tag is, outside the query's scope. A chain may have the hole's text in its
// place only where that comes to the same.
import type { Node, Program } from "@babel/types";
import { walk, type Expression, type Span } from "../../grammar/index.js";
import { toMethodChain } from "../chain/translate.js";
import { originOf, type ModuleHost } from "../source/exports.js";
import { declarationOf } from "../source/lexical-scope.js";
import type { SourceFile } from "../source/source-file.js";
import { nodesAround } from "../source/syntax-tree.js";
import type { Template } from "../templates.js";
import { hoistingPlace, onlyReads } from "./evaluation-order.js";
import { capitalized, namesDeclaredIn, uncapitalized, type FreshNames } from "./names.js";

export interface Surroundings {
  readonly file: SourceFile;
  readonly program: Program;
  readonly host: ModuleHost;
  readonly assigned: ReadonlySet<string>;
  readonly names: FreshNames;
}

export interface PlannedHole {
  /** Its text, without the white space around. */
  readonly span: Span;
  readonly expression: Node;
  /** The variable that takes its value, or undefined if its text can stand in the chain. */
  readonly variable: string | undefined;
  /** Whether it stands in a comment, so that it is evaluated and its value dropped. */
  readonly isIgnored: boolean;
  /** Whether an earlier hole already gives that variable its value. */
  readonly repeated: boolean;
}

export interface HolePlan {
  readonly holes: readonly PlannedHole[];
  /** The statement before which the variables can be declared. Without one they are a function's parameters. */
  readonly statement: Node | undefined;
}

/** With `isStrict`, even a hole that only seems to read is evaluated exactly once, and in its turn. */
export function planHoles(template: Template, around: Surroundings, isStrict = false): HolePlan {
  const { file, program } = around;
  const expressions = holesOf(template, program);
  const declared = namesDeclaredIn(template.query);
  const { ignoredHoles } = template.query;
  const underOtherThis = holesUnderOtherThis(template);
  const isFixed = expressions.map((expression, index) => {
    // A name that only a comment uses must stay in use.
    if (ignoredHoles.has(index)) return CONSTANT.test(expression.type);
    return expression.type === "ThisExpression"
      ? !underOtherThis.has(index)
      : isUnchanging(expression, declared, around);
  });

  // Holes with variables are evaluated before the chain, so one that stays must not care which comes first.
  const eager = isStrict ? new Set<number>() : eagerHoles(template, expressions);
  const stays: boolean[] = [];
  let later: Node[] = [];
  for (let index = expressions.length - 1; index >= 0; index--) {
    const expression = expressions[index]!;
    const commutes = later.length === 0 || [expression, ...later].every(onlyReads);
    stays[index] = isFixed[index]! || (eager.has(index) && commutes);
    if (!stays[index]) later = [expression, ...later];
  }

  const allOnlyRead = !isStrict && later.every(onlyReads);
  const shared = new Map<string, string>();
  const holes = expressions.map((expression, index): PlannedHole => {
    const text = file.slice(template.holes[index]!);
    const start = template.holes[index]!.start + text.length - text.trimStart().length;
    const span = { start, end: start + text.trim().length };
    const isIgnored = ignoredHoles.has(index);
    if (stays[index]) return { span, expression, isIgnored, variable: undefined, repeated: false };
    if (isIgnored) return { span, expression, isIgnored, variable: around.names.take("_ignored"), repeated: false };
    const key = expression.type === "Identifier" && allOnlyRead ? text.trim() : `${index}`;
    const repeated = shared.has(key);
    if (!repeated) shared.set(key, around.names.take(...namesFor(expression, declared)));
    return { span, expression, isIgnored, variable: shared.get(key), repeated };
  });
  const place = hoistingPlace(program, template);
  return { holes, statement: place && (place.readFirst.length === 0 || allOnlyRead) ? place.statement : undefined };
}

export function holesOf(template: Template, program: Program): Node[] {
  const tagged = nodesAround(program, template).at(-1)!;
  return tagged.type === "TaggedTemplateExpression" ? tagged.quasi.expressions : [];
}

const CONSTANT = /^(?:String|Numeric|BigInt|Boolean|Null)Literal$/;

/** The holes in a method, a class or a `function` of the query, where `this` is not the tag's. */
function holesUnderOtherThis({ query }: Template): Set<number> {
  const holes = new Set<number>();
  walk(query.tree, (node) => {
    if (node.kind !== "Class" && (node.kind !== "Function" || node.arrow)) return true;
    walk(node, (inner) => void (inner.kind === "Hole" && holes.add(inner.index)));
    return false;
  });
  return holes;
}

/** Whether it gives the same value whenever it is evaluated, and wherever in the chain. */
function isUnchanging(expression: Node, declared: ReadonlySet<string>, around: Surroundings): boolean {
  if (expression.type === "UnaryExpression" && expression.operator === "-")
    return expression.argument.type === "NumericLiteral";
  if (expression.type !== "Identifier") return CONSTANT.test(expression.type);
  const { name } = expression;
  if (declared.has(name)) return false;
  const at = expression.start!;
  const kind = declarationOf(around.program, name, at)?.kind;
  if (kind === undefined) return ["undefined", "NaN", "Infinity"].includes(name);
  if (kind !== "import") return kind !== "var" && !around.assigned.has(name);
  const origin = originOf({ root: { name, at }, path: [] }, around.file, around.host);
  return origin !== undefined && (origin.kind === "package" || origin.constant);
}

/** The holes that the chain, too, evaluates once as it is made, and after nothing that it could affect or be affected by. */
function eagerHoles({ query }: Template, expressions: readonly Node[]): Set<number> {
  const { source, calls } = toMethodChain(query.tree, query);
  const values = calls.flatMap((call) => call.arguments.flatMap((it) => (it.kind === "lambda" ? [] : it.expression)));
  const eager = new Set<number>();
  let hasRead = false;
  for (const value of [source, ...values]) {
    if (query.scopes.awaiting.has(value)) break;
    const first = leftmost(value);
    if (first.kind === "Hole" && (!hasRead || onlyReads(expressions[first.index]!))) eager.add(first.index);
    hasRead ||= !["Hole", "Literal", "Function"].includes(value.kind);
    let mayAct = false;
    walk(value, ({ kind }) => {
      mayAct ||= ["Call", "New", "Assignment", "Update", "Template", "Spread", "Query"].includes(kind);
      return kind !== "Function";
    });
    if (mayAct) break;
  }
  return eager;
}

/** It stops at a hole that is called, whose own text could give the call a `this`. */
function leftmost(expression: Expression): Expression {
  if (expression.kind === "Member" || expression.kind === "Index") return leftmost(expression.object);
  if (expression.kind === "Call" && expression.callee.kind === "Member") return leftmost(expression.callee);
  return expression.kind === "Binary" ? leftmost(expression.left) : expression;
}

function namesFor(expression: Node, declared: ReadonlySet<string>): string[] {
  switch (expression.type) {
    case "Identifier":
      return [`${declared.has(expression.name) ? "outer" : "current"}${capitalized(expression.name)}`];
    case "MemberExpression":
    case "OptionalMemberExpression": {
      const { object, property, computed } = expression;
      const name =
        property.type === "PrivateName"
          ? property.id.name
          : !computed && property.type === "Identifier" && property.name;
      if (!name) return ["value"];
      return [name, object.type === "Identifier" ? object.name + capitalized(name) : `current${capitalized(name)}`];
    }
    case "CallExpression":
    case "NewExpression": {
      const callee = expression.callee.type === "MemberExpression" ? expression.callee.property : expression.callee;
      if (callee.type !== "Identifier") return ["value"];
      return [
        uncapitalized(callee.name.replace(/^(?:get|load|read|fetch)(?=[A-Z])/, "")),
        `${uncapitalized(callee.name)}Result`,
      ];
    }
    case "ThisExpression":
      return ["self", "outerThis"];
    case "AwaitExpression":
      return namesFor(expression.argument, declared);
    default:
      return [expression.type === "ArrayExpression" ? "values" : "value"];
  }
}
