import { describe } from "../arguments.js";
import type { TypeTest } from "../types.js";

const TYPE_NAME = /^(string|number|bigint|boolean|symbol|object|function)$/;

export function typePredicate(type: TypeTest, operator: string): (row: unknown) => boolean {
  // Boxing lets `String`, `Number` and `Boolean` stand for their primitives.
  if (typeof type === "function") return (row) => row != null && Object(row) instanceof type;
  if (TYPE_NAME.test(type)) return (row) => row !== null && typeof row === type;
  throw new TypeError(`'${operator}' needs a class or a word that 'typeof' gives, but got ${describe(type)}.`);
}

export function caster(type: TypeTest | undefined): (row: unknown) => any {
  const passes = type === undefined ? undefined : typePredicate(type, "cast");
  return (row) => {
    if (!passes || passes(row)) return row;
    throw new TypeError(`'cast' found ${describe(row)}, which is no ${typeof type === "function" ? type.name : type}.`);
  };
}
