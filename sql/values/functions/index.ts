// Looks a call up in the tables of what has SQL.
import type { ScalarType } from "../../dialects/dialect.js";
import { when } from "../../statement/sql.js";
import { afterAbsence, guard, isBlank, present } from "../absence.js";
import { toText } from "../arithmetic.js";
import { asKind } from "../json.js";
import { literal } from "../parameters.js";
import { AFTER_FETCHING, OWN_SQL, refuse } from "../refusal.js";
import { describe, isNumber, scalar, type Scalar, type Value } from "../values.js";
import { DATE_METHODS } from "./dates.js";
import { GLOBAL_FUNCTIONS } from "./globals.js";
import { TO_STRING } from "./method.js";
import { NUMBER_METHODS } from "./numbers.js";
import { STRING_METHODS } from "./strings.js";

const PROTOTYPES: Readonly<Partial<Record<ScalarType, object>>> = {
  string: String.prototype,
  decimal: String.prototype,
  date: Date.prototype,
  bigint: BigInt.prototype,
  boolean: Boolean.prototype,
  bytes: Uint8Array.prototype,
};

export function refuseMember(receiver: Scalar, name: string): never {
  if (
    !(name in (PROTOTYPES[receiver.type] ?? Number.prototype)) &&
    receiver.type !== "json" &&
    receiver.type !== "unknown"
  ) {
    refuse(`'${name}' is not a member of ${describe(receiver)}.`);
  }
  const inUtc = name.replace(/^get/, "getUTC");
  if (receiver.type === "date" && inUtc !== name && Object.hasOwn(DATE_METHODS, inUtc)) {
    refuse(`'${name}' depends on this program's time zone, which the database does not know.`, `Use '${inUtc}'.`);
  }
  refuse(`'${name}' of ${describe(receiver)} has no translation to SQL.`, OWN_SQL);
}

/** `given` is called only once the method is known, so that the method is blamed before its arguments. */
export function callMethod(receiver: Scalar, name: string, given: () => Value[]): Value {
  if (receiver.type === "none") return { ...afterAbsence(receiver), outside: undefined };
  if (receiver.type === "json" && !receiver.stored?.column.items) {
    if (name === "toString") return guard(scalar("string", toText(present(receiver))), afterAbsence(receiver), true);
    if (Object.hasOwn(STRING_METHODS, name)) return callMethod(asKind(receiver, "string"), name, given);
    if (Object.hasOwn(NUMBER_METHODS, name)) return callMethod(asKind(receiver, "float"), name, given);
  }
  const methods =
    receiver.type === "string"
      ? STRING_METHODS
      : receiver.type === "date"
        ? DATE_METHODS
        : isNumber(receiver.type)
          ? NUMBER_METHODS
          : { toString: TO_STRING };
  const method = Object.hasOwn(methods, name)
    ? (methods as typeof STRING_METHODS)[name]!
    : refuseMember(receiver, name);
  const values = counted(name, method.takes, given());
  const result = method.translate(present(receiver), ...values);
  if (!receiver.blanks.includes("nan")) return guard(result, afterAbsence(receiver), true);
  // NaN is held as NULL, but it is a number, whose methods all give "NaN".
  const isNaN = isBlank(receiver, ["nan"]).sql;
  const others = receiver.blanks.filter((kind) => kind !== "nan");
  const text = scalar("string", when(isNaN, literal("NaN").sql, result.sql));
  return guard(
    text,
    afterAbsence({ ...receiver, sql: text.sql, blanks: others, which: others.length > 1 ? receiver.which : undefined }),
    true,
  );
}

function counted(name: string, [fewest, most]: readonly [number, number], given: Value[]): Value[] {
  if (given.length < fewest || given.length > most) {
    refuse(
      `'${name}' with ${given.length} argument${given.length === 1 ? "" : "s"} has no translation to SQL.`,
      OWN_SQL,
    );
  }
  return given;
}

export function callGlobal(name: string, given: () => Value[]): Value {
  if (name === "Math.random")
    refuse("'Math.random()' can be translated only as a whole key of 'orderby'.", AFTER_FETCHING);
  if (!Object.hasOwn(GLOBAL_FUNCTIONS, name)) refuse(`'${name}' has no translation to SQL.`, OWN_SQL);
  const { takes, translate } = GLOBAL_FUNCTIONS[name]!;
  return translate(...counted(name, takes, given()));
}
