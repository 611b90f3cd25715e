// Finds out what is being called: a global, a scalar's method, or an operator of a sequence.
import { isEvaluable, type ExpressionNode } from "../../runtime/providers/index.js";
import { spreadExtreme } from "../relations/aggregates.js";
import { distinct } from "../relations/grouping.js";
import { arrayColumn, itemsInJson } from "../relations/json-arrays.js";
import { itemsOf, toSequence } from "../relations/lists.js";
import { mapEntry } from "../relations/look-ups.js";
import { slice } from "../relations/paging.js";
import { map } from "../relations/sequences.js";
import { native } from "../statement/sql.js";
import { afterAbsence, guard, presenceOf } from "../values/absence.js";
import { callGlobal, callMethod } from "../values/functions/index.js";
import { asText, refuseRegExp, STRING_METHODS } from "../values/functions/strings.js";
import { asKind, isJson, isJsonArray } from "../values/json.js";
import { literal } from "../values/parameters.js";
import { AFTER_FETCHING, OWN_SQL, refuse } from "../values/refusal.js";
import { choose } from "../values/reshape.js";
import { ANY, describe, isAny, type Scalar, type Value } from "../values/values.js";
import { Arguments } from "./arguments.js";
import { captured } from "./captured.js";
import { propertyName, translate, translateCollection, translateItems } from "./expressions.js";
import { AS_VALUE, asQuery, functionAt, functionOf, isForDatabase, isFrom, type Callable } from "./functions.js";
import { callOperator, OPERATOR_NAMES } from "./operators.js";
import { blamed, type Scope } from "./scope.js";

export type CallNode = ExpressionNode & { kind: "call" | "new" };

const GLOBALS = ["Math", "Number", "String", "Boolean", "BigInt", "Date", "Set", "Array"];

/** Such as "Math.floor", if that is what `callee` reads, and no variable hides it. */
export function globalName(callee: ExpressionNode, scope: Scope): string | undefined {
  const root = callee.kind === "member" ? callee.object : callee;
  if (root.kind !== "outside" || !GLOBALS.includes(root.name)) return undefined;
  // By its tag or name, and not its identity, which test runners and fake clocks replace.
  const isBuiltIn = (value: any): boolean =>
    typeof value === "function" ? value.name.endsWith(root.name) : value?.[Symbol.toStringTag] === root.name;
  if (!scope.evaluate(root).ask(isBuiltIn)) return undefined;
  if (callee.kind !== "member") return root.name;
  return callee.key.kind === "literal" ? `${root.name}.${callee.key.value}` : undefined;
}

export function translateCall(node: CallNode, scope: Scope): Value {
  const { callee } = node;
  const global = globalName(callee, scope);
  if (global) return callGlobalAt(node.kind === "new" ? `new ${global}` : global, node, scope);
  if (node.kind === "new") refuseFunction(callee, scope);
  const callable = calledFunction(node, scope);
  if (callable) return callable.call(translateItems(node.arguments, scope), AS_VALUE);
  if (callee.kind !== "member") refuseFunction(callee, scope);

  const name = propertyName(callee.key, scope);
  if (name === undefined) return ANY;
  const isShortList =
    name === "includes" &&
    callee.object.kind === "array" &&
    callee.object.elements.length <= 20 &&
    callee.object.elements.every(({ kind }) => kind !== "spread");
  return call((isShortList ? translate : translateCollection)(callee.object, scope), name, node, scope);
}

const isTranslatable = (value: unknown): boolean => isForDatabase(value) || isFrom(value);

/** What a call calls, if that is a function with a translation, and not a method. */
export function calledFunction({ callee }: CallNode, scope: Scope): Callable | undefined {
  if (callee.kind !== "member") return functionAt(callee, scope);
  if (isEvaluable(callee))
    return isPath(callee) && scope.probe(callee, isTranslatable) ? functionAt(callee, scope) : undefined;
  return undefined;
}

/** Whether it can be read twice with no effect. */
export function isPath(node: ExpressionNode): boolean {
  if (node.kind === "member") return isPath(node.object) && isPath(node.key);
  return node.kind === "outside" || node.kind === "value" || node.kind === "literal";
}

/** The globals that take sequences. The others are in a table. */
function callGlobalAt(name: string, node: CallNode, scope: Scope): Value {
  const [only, ...more] = node.arguments;
  if ((name === "new Set" || name === "Array.from") && only && only.kind !== "spread" && more.length === 0) {
    const source = translate(only, scope);
    return name === "new Set" ? toSet(source) : asQuery(source);
  }
  if (name !== "Math.min" && name !== "Math.max") return callGlobal(name, () => translateItems(node.arguments, scope));
  const itemsAt = (argument: CallNode["arguments"][number]): Value[] => {
    const source = argument.kind === "spread" ? translate(argument.operand, scope) : undefined;
    if (!source || (source.kind === "composite" && !source.outside)) return translateItems([argument], scope);
    return [isAny(source) ? ANY : spreadExtreme(name === "Math.min" ? "min" : "max", toSequence(source))];
  };
  return callGlobal(name, () => node.arguments.flatMap(itemsAt));
}

function split(receiver: Scalar, given: readonly Value[]): Value {
  const text = isJson(receiver) ? asKind(receiver, "string") : receiver;
  if (text.type !== "string") return callMethod(text, "split", () => []);
  const [separator, limit] = given;
  if (!separator || (separator.kind === "scalar" && separator.blanks.includes("undefined")))
    refuse("'split' needs a separator.");
  const parts = itemsInJson(native("split", text.sql, asText(separator)), { name: "value", type: "text" });
  if (!limit) return guard(parts, afterAbsence(text), false);
  const count = limit.kind === "scalar" && limit.outside ? captured(limit.outside.derive(toSplitLimit)) : limit;
  return guard(slice("take", parts, count), afterAbsence(text), false);
}

/** JavaScript reads it as 32 bits with no sign, so -1 is no limit. */
const toSplitLimit = (limit: number = -1): number => limit >>> 0;

function toSet(source: Value): Value {
  if (isAny(source)) return source;
  const members = map(toSequence(source), (item) => {
    const isByValue =
      item.kind === "scalar" ? item.type !== "date" && item.type !== "bytes" : item.kind === "composite" && item.table;
    if (!isByValue)
      refuse(
        `A Set holds ${describe(item)} by identity, which SQL does not know.`,
        "Use 'distinct()', which compares by value.",
      );
    return item;
  });
  return { ...distinct(members), isSet: true };
}

function call(receiver: Value, name: string, node: CallNode, scope: Scope): Value {
  if (isAny(receiver)) return receiver;
  if (receiver.kind === "choice") {
    const [whenTrue, whenFalse] = [receiver.whenTrue, receiver.whenFalse].map((side) => call(side, name, node, scope));
    return choose({ sql: receiver.condition }, whenTrue!, whenFalse!);
  }
  const column = arrayColumn(receiver);
  if (column) return call(column, name, node, scope);
  if (receiver.kind === "scalar") {
    const asMethod = (): Value =>
      name === "split"
        ? split(receiver, translateItems(node.arguments, scope))
        : callMethod(receiver, name, () => translateItems(node.arguments, scope));
    if (!isJson(receiver) || !OPERATOR_NAMES.includes(name)) return asMethod();
    const ofArray = call(toSequence(receiver), name, node, scope);
    return Object.hasOwn(STRING_METHODS, name) ? choose(isJsonArray(receiver), ofArray, asMethod()) : ofArray;
  }
  if (receiver.kind === "composite" && receiver.form === "record") {
    if (receiver.outside?.ask((value) => value instanceof RegExp)) refuseRegExp();
    const method = receiver.get(name);
    const callable = method?.kind === "composite" && method.outside && functionOf(method.outside, scope);
    if (callable) return callable.call(translateItems(node.arguments, scope), AS_VALUE);
    const isMap = receiver.outside?.ask((value) => value instanceof Map);
    if (isMap && name === "has") {
      const keys = receiver.outside!.derive((map) => [...map.keys()], "keys");
      return call({ ...receiver, form: "tuple", outside: keys }, name, node, scope);
    }
    if (isMap && name === "get")
      return mapEntry(receiver.outside!, translateItems(node.arguments, scope)[0] ?? literal(undefined));
    if (!itemsOf(receiver)) refuseFunction(node.callee, scope);
  }
  const result = callOperator({ ...receiver, presence: undefined }, argumentsOf(name, node, scope));
  return guard(
    result.kind === "sequence" ? blamed(node, scope, result) : result,
    afterAbsence(presenceOf(receiver)),
    false,
  );
}

export function argumentsOf(name: string, node: CallNode, scope: Scope): Arguments {
  const nodes = node.arguments.filter((argument) => argument.kind !== "spread");
  if (nodes.length < node.arguments.length)
    refuse(`'${name}' with these arguments has no translation to SQL.`, AFTER_FETCHING);
  return Arguments.written(name, nodes, scope);
}

function refuseFunction({ start, end }: ExpressionNode, scope: Scope): never {
  const name = scope.text.slice(start, end);
  const subject = /^[\p{ID_Continue}$.]{1,60}$/u.test(name) ? `'${name}'` : "This function";
  refuse(
    `${subject} is JavaScript, so the database cannot call it for each row.`,
    `Make it with 'quote', if it is one expression. Else: ${OWN_SQL}`,
  );
}
