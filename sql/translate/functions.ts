// Functions as values: lambdas, quoted functions, which are inlined, and those that the database runs.
import { treeOf, type LambdaNode } from "../../runtime/lambdas/index.js";
import { isQuoted } from "../../runtime/lambdas/quote.js";
import { isEvaluable, type ExpressionNode } from "../../runtime/providers/index.js";
import { LAMBDA, lambdaOf, nativeOf, type Routine, type SqlText } from "../recipe.js";
import { toSequence } from "../relations/lists.js";
import { callRoutine, callSqlText } from "../relations/native.js";
import { orderingsOf, RANDOM_ORDER } from "../relations/ordering.js";
import type { Ordering } from "../statement/select.js";
import type { Sql } from "../statement/sql.js";
import { truthOf } from "../values/conditions.js";
import type { Outside } from "../values/outside.js";
import { literal } from "../values/parameters.js";
import { refuse } from "../values/refusal.js";
import { ANY, ANYTHING, isAny, type Condition, type Sequence, type Value } from "../values/values.js";
import { bind } from "./bindings.js";
import { globalName } from "./calls.js";
import { captured } from "./captured.js";
import { sourceOf } from "./clauses.js";
import { translate } from "./expressions.js";
import { test } from "./logic.js";
import { blame, blamed, scopeOf, withFacts, type Scope } from "./scope.js";

/** What a function's result is wanted as. */
export interface Reading<Result> {
  ofBody(body: ExpressionNode, scope: Scope): Result;
  ofValue(value: Value): Result;
}

export interface Callable {
  /** How many parameters it declares. */
  readonly arity: number;
  call<Result>(given: readonly Value[], reading: Reading<Result>): Result;
  /** Blames it for what is refused in `source`, once that is opened. */
  blamed(source: Sequence): Sequence;
}

export const AS_VALUE: Reading<Value> = { ofBody: (body, scope) => translate(body, scope), ofValue: (value) => value };
export const AS_CONDITION: Reading<Condition> = {
  ofBody: (body, scope) => test(body, scope),
  ofValue: (value) => truthOf(value),
};
export const AS_SEQUENCE: Reading<Sequence> = {
  ofBody: (body, scope) => sourceOf(body, scope),
  ofValue: (value) => toSequence(value),
};
/** As a value that remembers the conditions that held for the arguments. */
export const AS_ELEMENT: Reading<Value> = {
  ...AS_VALUE,
  ofBody: (body, scope) => withFacts(translate(body, scope), scope.notNull),
};

export function asOrder(descending: boolean): Reading<Ordering[]> {
  const ofValue = (key: Value): Ordering[] => orderingsOf(key, descending);
  const ofBody = (key: ExpressionNode, scope: Scope): Ordering[] => {
    const isRandom = key.kind === "call" && isEvaluable(key) && globalName(key.callee, scope) === "Math.random";
    return isRandom ? [RANDOM_ORDER] : blame(key, scope, () => ofValue(translate(key, scope)), []);
  };
  return { ofBody, ofValue };
}

export function lambdaIn(node: LambdaNode, scope: Scope): Callable {
  const { parameters, body } = node;
  return {
    arity: parameters.length,
    call: (given, { ofBody }) =>
      ofBody(
        body,
        parameters.reduce(
          (inner, parameter, index) => bind(parameter, given[index] ?? literal(undefined), inner),
          scope,
        ),
      ),
    blamed: (source) => blamed(body, scope, source),
  };
}

function computed(compute: (given: readonly Value[]) => Value): Callable {
  return { arity: 1, call: (given, { ofValue }) => ofValue(compute(given)), blamed: (source) => source };
}

const FROM = Symbol.for("linqua.from");
export const isFrom = (value: unknown): boolean => typeof value === "function" && FROM in value;

/** Whether a call of it is translated even where no argument needs a row. */
export const isForDatabase = (value: unknown): boolean => isQuoted(value) || nativeOf(value) !== undefined;

function meaningOf(value: unknown): "anything" | "from" | "lambda" | SqlText | Routine | undefined {
  if (value === ANYTHING) return "anything";
  return lambdaOf(value) || isQuoted(value) ? "lambda" : isFrom(value) ? "from" : nativeOf(value);
}

const capturedBy = (value: any): unknown => ({ tree: lambdaOf(value) ?? treeOf(value) });
const nodeOf = ({ tree }: { tree: { lambda: LambdaNode } }): LambdaNode => tree.lambda;

/** The function that an outside value is, if it has a translation. `caller` is where it is used. */
export function functionOf(outside: Outside, caller?: Scope): Callable | undefined {
  const meaning = outside.ask(meaningOf);
  if (meaning === undefined) return undefined;
  if (meaning === "anything") return computed(() => ANY);
  if (meaning === "from") return computed(([source = literal(undefined)]) => asQuery(source));
  if (meaning !== "lambda") {
    return computed((given) =>
      meaning.kind === "text"
        ? callSqlText(meaning.result, meaning.texts, given)
        : callRoutine(meaning.model, meaning.definition, given),
    );
  }
  const captured = outside.derive(capturedBy);
  const node = captured.ask(nodeOf);
  const { notNull = new Set<Sql>(), inlined = [] } = caller ?? {};
  // Closures of one text may call each other to a fixed depth, as those that combine predicates do.
  // A rehearsal sees no closures, and goes on after a refusal: each further level could double its work.
  if (inlined.filter((other) => other === node).length >= (caller?.rehearsal ? 1 : MOST_DEPTH)) {
    refuse("This quoted function calls itself, so its SQL would have no end.", "For a recursive query, use 'fromSql'.");
  }
  return lambdaIn(node, { ...scopeOf(captured), notNull, inlined: [...inlined, node] });
}

const MOST_DEPTH = 100;

/** The function that an expression is, if it has a translation. */
export function functionAt(node: ExpressionNode, scope: Scope): Callable | undefined {
  if (node.kind === "lambda") return lambdaIn(node, scope);
  const value = translate(node, scope);
  if (isAny(value)) return computed(() => ANY);
  return value.kind === "composite" && value.outside ? functionOf(value.outside, scope) : undefined;
}

/** Calls a function that was given to a method, or gives the object that was given in its place. */
export function callFunction(outside: Outside, given: readonly Value[]): Value {
  const isPlain = outside.ask((value) => typeof value === "function" && meaningOf(value) === undefined);
  const callable = functionOf(isPlain ? outside.derive((fn) => ({ [LAMBDA]: treeOf(fn) }), "lambda") : outside);
  return callable ? callable.call(given, AS_VALUE) : captured(outside);
}

/** As `from(source)`, which has neither a group's key nor a set's size. */
export function asQuery(source: Value): Value {
  if (isAny(source)) return source;
  const { open, members, distinctOf, presence } = toSequence(source);
  return { kind: "sequence", open, members, distinctOf, presence };
}
