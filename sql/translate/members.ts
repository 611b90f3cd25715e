import { count } from "../relations/aggregates.js";
import { element } from "../relations/elements.js";
import { arrayColumn } from "../relations/json-arrays.js";
import { skip } from "../relations/paging.js";
import { numberLiteral } from "../statement/sql.js";
import { afterAbsence, guard, presenceOf, present } from "../values/absence.js";
import { refuseMember } from "../values/functions/index.js";
import { characterAt, lengthOf } from "../values/functions/strings.js";
import { isJson, jsonMember } from "../values/json.js";
import { literal } from "../values/parameters.js";
import { property } from "../values/properties.js";
import { AFTER_FETCHING, refuse } from "../values/refusal.js";
import { choose } from "../values/reshape.js";
import { isAny, type Scalar, type Sequence, type Value } from "../values/values.js";
import { captured } from "./captured.js";

const isIndex = (name: string): boolean => /^(0|[1-9]\d{0,14})$/.test(name);

/** As `value?.[name]`. Where `value.name` would throw in memory, SQL has no way to, and gives undefined as well. */
export function member(value: Value, name: string, isWritten = true): Value {
  if (isAny(value) || value.kind === "composite") return property(value, name);
  if (value.kind === "choice") {
    return choose(
      { sql: value.condition },
      member(value.whenTrue, name, isWritten),
      member(value.whenFalse, name, isWritten),
    );
  }
  const column = arrayColumn(value);
  if (column) return member(column, name);
  if (isJson(value)) {
    const found = jsonMember(value, name, isWritten);
    // A member of what is absent is absent by itself, unless that absence is an error.
    return value.blanks.some((kind) => kind === "empty" || kind === "many")
      ? guard(found, afterAbsence(value), true)
      : found;
  }
  const absence = afterAbsence(presenceOf(value));

  if (value.kind === "sequence") return guard(ofSequence(value, name), absence, false);
  if (value.type === "none") return property(value, name);
  return guard(ofScalar(present(value), name), absence, true);
}

function ofSequence(sequence: Sequence, name: string): Value {
  if (name === "key" && sequence.key) return sequence.key;
  if (name === (sequence.isSet ? "size" : "length")) return count(sequence);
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
