// Declares range variables and the parameters of lambdas, patterns included.
import type { BindingNode, ExpressionNode } from "../../runtime/providers/index.js";
import { isBlank, presenceOf } from "../values/absence.js";
import { AFTER_FETCHING, refuse } from "../values/refusal.js";
import { choose } from "../values/reshape.js";
import { ANY, composite, describe, isAny, tuple, type Value } from "../values/values.js";
import { propertyName, translate } from "./expressions.js";
import { member } from "./members.js";
import { blame, factsOf, knowing, type Scope } from "./scope.js";

export function bind(binding: BindingNode, value: Value, outer: Scope): Scope {
  const scope = knowing(outer, factsOf(value));
  if (binding.kind === "name") {
    if (value.kind === "composite" && value.home?.body.kind === "table") value.home.variable ??= binding.name;
    return { ...scope, variables: new Map(scope.variables).set(binding.name, value) };
  }
  let inner = scope;
  const taken: string[] = [];
  for (const part of binding.parts) {
    const read = (): Value => {
      const name = propertyName(part.key, inner);
      if (name === undefined) return ANY;
      taken.push(name);
      return withDefault(member(value, name, part.key.kind === "literal"), part.fallback, inner);
    };
    inner = bind(part.binding, blame(part, inner, read, ANY), inner);
  }
  if (!binding.rest) return inner;
  const rest = (): Value => {
    if (isAny(value)) return value;
    if (value.kind !== "composite") refuse(`SQL cannot take the rest of ${describe(value)}.`, AFTER_FETCHING);
    const entries = value.names().map((name) => [name, member(value, name)] as const);
    return binding.kind === "arrayPattern"
      ? tuple(entries.slice(binding.length).map(([, item]) => item))
      : composite("record", new Map(entries.filter(([name]) => !taken.includes(name))));
  };
  return bind(binding.rest, blame(binding.rest, inner, rest, ANY), inner);
}

function withDefault(value: Value, fallback: ExpressionNode | undefined, scope: Scope): Value {
  if (!fallback) return value;
  if (value.kind === "choice") {
    const [whenTrue, whenFalse] = [value.whenTrue, value.whenFalse].map((side) => withDefault(side, fallback, scope));
    return choose({ sql: value.condition }, whenTrue!, whenFalse!);
  }
  const presence = presenceOf(value);
  if (!presence.blanks.includes("undefined")) return value;
  return choose(isBlank(presence, ["undefined"]), translate(fallback, scope), value);
}
