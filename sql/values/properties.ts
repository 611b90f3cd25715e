// The members that a value has by its shape, as against those that are computed, such as `length`.
import { afterAbsence, guard, presenceOf } from "./absence.js";
import { literal } from "./parameters.js";
import { refuse } from "./refusal.js";
import { choose } from "./reshape.js";
import { blank, isAny, type Composite, type Value } from "./values.js";

/** As `value?.[name]`, for the members of objects and the key of a group. */
export function property(value: Value, name: string): Value {
  if (isAny(value)) return value;
  if (value.kind === "choice") {
    return choose({ sql: value.condition }, property(value.whenTrue, name), property(value.whenFalse, name));
  }
  const absence = afterAbsence(presenceOf(value));
  if (value.kind === "composite") return guard(ofObject(value, name), absence, value.selfNulling ?? false);
  if (value.kind === "scalar" && value.type === "none") return { ...absence, outside: undefined };
  return guard((value.kind === "sequence" && name === "key" && value.key) || blank("undefined"), absence, false);
}

function ofObject(object: Composite, name: string): Value {
  const found = object.get(name);
  if (found) return found;
  if (object.table) {
    const { definition } = object.table;
    const known = [...object.names(), ...Object.keys(definition.associations ?? {})];
    refuse(`The table '${definition.name}' has no column or association '${name}'.`, `It has: ${known.join(", ")}.`);
  }
  return object.form === "tuple" && name === "length" ? literal(object.names().length) : blank("undefined");
}
