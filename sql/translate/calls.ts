// Finds out what is being called: a global, a scalar's method, or an operator of a sequence.
import type { ExpressionNode } from "../../runtime/providers/index.js";
import { arrayColumn, itemsOf } from "../relations/lists.js";
import { afterAbsence, guard, presenceOf } from "../values/absence.js";
import { callGlobal, callMethod } from "../values/functions/index.js";
import { refuseRegExp } from "../values/functions/strings.js";
import { AFTER_FETCHING, refuse } from "../values/refusal.js";
import { choose } from "../values/reshape.js";
import { ANY, isAny, type Value } from "../values/values.js";
import { propertyName, translate, translateCollection, translateItems } from "./expressions.js";
import { callOperator } from "./operators.js";
import type { Scope } from "./scope.js";

export type CallNode = ExpressionNode & { kind: "call" | "new" };

const GLOBALS = ["Math", "Number", "String", "Boolean", "BigInt", "Date"];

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
  if (global)
    return callGlobal(node.kind === "new" ? `new ${global}` : global, () => translateItems(node.arguments, scope));
  if (node.kind === "new" || callee.kind !== "member") refuseFunction(callee, scope);

  const name = propertyName(callee.key, scope);
  if (name === undefined) return ANY;
  const isShortList =
    name === "includes" &&
    callee.object.kind === "array" &&
    callee.object.elements.length <= 20 &&
    callee.object.elements.every(({ kind }) => kind !== "spread");
  return call((isShortList ? translate : translateCollection)(callee.object, scope), name, node, scope);
}

function call(receiver: Value, name: string, node: CallNode, scope: Scope): Value {
  if (isAny(receiver)) return receiver;
  if (receiver.kind === "choice") {
    const [whenTrue, whenFalse] = [receiver.whenTrue, receiver.whenFalse].map((side) => call(side, name, node, scope));
    return choose({ sql: receiver.condition }, whenTrue!, whenFalse!);
  }
  const column = arrayColumn(receiver);
  if (column) return call(column, name, node, scope);
  if (receiver.kind === "scalar") return callMethod(receiver, name, () => translateItems(node.arguments, scope));
  if (receiver.kind === "composite" && receiver.form === "record") {
    if (receiver.outside?.ask((value) => value instanceof RegExp)) refuseRegExp();
    const isMap = receiver.outside?.ask((value) => value instanceof Map);
    if (isMap && name === "has") {
      const keys = receiver.outside!.derive((map) => [...map.keys()], "keys");
      return call({ ...receiver, form: "tuple", outside: keys }, name, node, scope);
    }
    if (!itemsOf(receiver) || (isMap && name === "get")) refuseFunction(node.callee, scope);
  }
  return guard(
    callOperator({ ...receiver, presence: undefined }, name, node, scope),
    afterAbsence(presenceOf(receiver)),
    false,
  );
}

function refuseFunction({ start, end }: ExpressionNode, scope: Scope): never {
  const name = scope.text.slice(start, end);
  const subject = /^[\p{ID_Continue}$.]{1,60}$/u.test(name) ? `'${name}'` : "This function";
  refuse(
    `${subject} is JavaScript, so the database cannot call it for each row.`,
    `Write its logic in the query. Or: ${AFTER_FETCHING}`,
  );
}
