// What a type says of reading a value's rows.
import { TypeFlags, type Type } from "typescript/async";
import type { ValueKind } from "../../../compiler/refactor/effects.js";
import { membersOf } from "../../warnings/query-types.js";
import { isLinquas, isStandard } from "./built-ins.js";

/** A value is `stored` if it holds its rows, or has none. A `query` runs code for them. */
export type SequenceKind = "stored" | "query" | "unknown";

const PRIMITIVE =
  TypeFlags.StringLike |
  TypeFlags.NumberLike |
  TypeFlags.BigIntLike |
  TypeFlags.BooleanLike |
  TypeFlags.ESSymbolLike |
  TypeFlags.VoidLike |
  TypeFlags.Null |
  TypeFlags.Never;

export const isUntyped = ({ flags }: Type): boolean => (flags & (TypeFlags.Any | TypeFlags.Unknown)) !== 0;

export function isPrimitive({ flags }: Type): boolean {
  return (flags & PRIMITIVE) !== 0;
}

export async function sequenceKindOf(type: Type): Promise<SequenceKind> {
  const kinds = await Promise.all((await membersOf(type)).map(kindOfMember));
  return kinds.includes("unknown") ? "unknown" : kinds.includes("query") ? "query" : "stored";
}

async function kindOfMember(type: Type): Promise<SequenceKind> {
  if (isPrimitive(type)) return "stored";
  if (isUntyped(type)) return "unknown";
  const properties = await type.getApparentProperties();
  const iterator = properties.find(({ name }) => /^__@(?:asyncI|i)terator\b/.test(name));
  if (!iterator) return "stored";
  if (isLinquas(iterator) || properties.some((it) => it.name === "selectMany" && isLinquas(it)))
    return /^(?:Grouping|Lookup)$/.test((await type.getSymbol())?.name ?? "") ? "stored" : "query";
  const hasSize = properties.some(({ name }) => name === "length" || name === "size");
  return hasSize && isStandard(iterator) ? "stored" : "unknown";
}

export async function valueKindOf(type: Type | undefined): Promise<ValueKind> {
  if (!type) return "iterator";
  if ((await membersOf(type)).every(isPrimitive)) return "primitive";
  return (await sequenceKindOf(type)) === "unknown" ? "iterator" : "object";
}
