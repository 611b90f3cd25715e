// The form of a row in the tables of methods. docs/sql-translation.md lists them all.
import type { ScalarType } from "../../dialects/dialect.js";
import { commaList, native, sql, type Sql, type Template } from "../../statement/sql.js";
import { toText } from "../arithmetic.js";
import { scalar, type Scalar, type Value } from "../values.js";

/** Its SQL must be NULL where the receiver's is. */
export interface Method {
  /** The fewest and the most arguments. */
  readonly takes: readonly [number, number];
  translate(receiver: Scalar, ...given: Value[]): Scalar;
}

type Conversion = (value: Value) => Sql;

/** A method whose receiver is `$0`, and whose arguments, once converted, are `$1` and on. */
export function row(type: ScalarType, template: Template, ...conversions: Conversion[]): Method {
  return {
    takes: [conversions.length, conversions.length],
    translate: (receiver, ...given) =>
      scalar(type, sql(template, receiver.sql, ...given.map((value, index) => conversions[index]!(value)))),
  };
}

export const TO_STRING: Method = { takes: [0, 0], translate: (receiver) => scalar("string", toText(receiver)) };

export const greatest = (...items: Sql[]): Sql => native("greatest", commaList(items));
export const least = (...items: Sql[]): Sql => native("least", commaList(items));
