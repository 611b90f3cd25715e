import { numberLiteral } from "../statement/sql.js";
import { afterAbsence, guard, present, presenceOf } from "./absence.js";
import { count } from "./aggregates.js";
import { captured } from "./captured.js";
import { element } from "./elements.js";
import { characterAt, lengthOf } from "./functions/strings.js";
import { refuseMember } from "./functions/index.js";
import { arrayColumn } from "./lists.js";
import { literal } from "./parameters.js";
import { AFTER_FETCHING, refuse } from "./refusal.js";
import { choose } from "./reshape.js";
import { skip } from "./sequences.js";
import { blank, isAny, type Composite, type Scalar, type Sequence, type Value } from "./values.js";

const isIndex = (name: string): boolean => /^(0|[1-9]\d{0,14})$/.test(name);

/** As `value?.[name]`. Where `value.name` would throw in memory, SQL has no way to, and gives undefined as well. */
export function member(value: Value, name: string): Value {
  if (isAny(value)) return value;
  if (value.kind === "choice") {
    return choose({ sql: value.condition }, member(value.whenTrue, name), member(value.whenFalse, name));
  }
  const column = arrayColumn(value);
  if (column) return member(column, name);
  const absence = afterAbsence(presenceOf(value));
  if (value.kind === "composite") return guard(ofObject(value, name), absence, value.selfNulling ?? false);
  if (value.kind === "sequence") return guard(ofSequence(value, name), absence, false);
  if (value.type === "none") return { ...absence, outside: undefined };
  return guard(ofScalar(present(value), name), absence, true);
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

function ofSequence(sequence: Sequence, name: string): Value {
  if (name === "key" && sequence.key) return sequence.key;
  if (name === "length") return count(sequence);
  if (isIndex(name)) return element(name === "0" ? sequence : skip(sequence, numberLiteral(Number(name))), "undefined");
  if (name in Array.prototype) refuse(`'${name}' can be translated only where it is called.`, AFTER_FETCHING);
  refuse(`'${name}' is not a property of a sequence.`, "To read it of each element, use 'select' or 'map'.");
}

function ofScalar(value: Scalar, name: string): Value {
  if (value.outside) return captured(value.outside.derive((given) => given[name], `.${name}`));
  if (value.type !== "string") refuseMember(value, name);
  if (name === "length") return lengthOf(value);
  return isIndex(name) ? characterAt(value, literal(Number(name))) : refuseMember(value, name);
}
