// What sort of value a type stands for, as far as queries treat values differently.
import { TypeFlags, type Type } from "typescript/async";
import { membersOf, queryKindOf } from "./query-types.js";

export type Sort =
  | "boolean"
  | "number"
  | "string"
  | "symbol"
  | "query"
  | "array"
  | "bytes"
  | "set"
  | "map"
  | "date"
  | "promise"
  | "function"
  | "object";

export interface Sorted {
  readonly sort: Sort;
  /** Those of its types that are neither null nor undefined. */
  readonly members: readonly Type[];
  readonly mayBeAbsent: boolean;
}

const PRIMITIVES: readonly (readonly [TypeFlags, Sort])[] = [
  [TypeFlags.BooleanLike, "boolean"],
  [TypeFlags.NumberLike | TypeFlags.BigIntLike, "number"],
  [TypeFlags.StringLike, "string"],
  [TypeFlags.ESSymbolLike, "symbol"],
];

const BY_NAME: readonly (readonly [RegExp, Sort])[] = [
  [/^(?:(?:Readonly)?Array|RegExp(?:Match|Exec)Array)$/, "array"],
  [/^(?:(?:Big)?(?:Int|Uint|Float)\d+(?:Clamped)?Array|Buffer)$/, "bytes"],
  [/^(?:Readonly|Weak)?Set$/, "set"],
  [/^(?:Readonly|Weak)?Map$/, "map"],
  [/^Date$/, "date"],
  [/^Promise(?:Like)?$/, "promise"],
];

const isAbsent = ({ flags }: Type): boolean => (flags & (TypeFlags.Null | TypeFlags.VoidLike)) !== 0;
const primitiveOf = ({ flags }: Type): Sort | undefined => PRIMITIVES.find(([wanted]) => flags & wanted)?.[1];

/** Undefined unless all its values, null and undefined aside, are known to be of one sort. */
export async function sortOf(type: Type | undefined): Promise<Sorted | undefined> {
  if (!type) return undefined;
  if (type.isTypeParameter()) return sortOf(await type.getConstraint());
  const all = type.flags & TypeFlags.Boolean ? [type] : await membersOf(type);
  const members = all.filter((member) => !isAbsent(member));
  const [sort, ...others] = await Promise.all(members.map(sortOfMember));
  return sort && others.every((it) => it === sort) ? { sort, members, mayBeAbsent: all.some(isAbsent) } : undefined;
}

async function sortOfMember(type: Type): Promise<Sort | undefined> {
  if (type.isIntersectionType()) {
    const sorts = await Promise.all((await type.getTypes()).map(sortOfMember));
    return sorts.includes(undefined) ? undefined : (sorts.find((sort) => sort !== "object") ?? "object");
  }
  if (!type.isObjectType()) return primitiveOf(type);
  if (type.isTupleType()) return "array";
  const symbol = await type.getSymbol();
  // A class of the project's own may be called `Map` too.
  const isStandard = symbol?.declarations.some(({ path }) => isPlatformFile(path));
  const named = isStandard ? BY_NAME.find(([name]) => name.test(symbol!.name))?.[1] : undefined;
  if (named) return named;
  if (await queryKindOf(type)) return "query";
  const [signatures, bases] = await Promise.all([type.getCallSignatures(), basesOf(type)]);
  if (signatures.length > 0) return "function";
  return (await Promise.all(bases.map(sortOfMember))).find((sort) => sort !== "object") ?? "object";
}

async function basesOf(type: Type): Promise<readonly Type[]> {
  const declared = type.isTypeReference() ? await type.getTarget() : type;
  return (declared.isClassOrInterface() && (await declared.getBaseTypes())) || [];
}

/** The declarations of the language, the browser or Node. */
export function isPlatformFile(path: string): boolean {
  return /\/lib\.[\w.]+\.d\.ts$|\/@types\/node\//.test(path);
}

/** The types of an array's elements. */
export async function elementsOf({ members }: Sorted): Promise<Type[]> {
  return (await Promise.all(members.map((member) => member.getNumberIndexType()))).filter((it) => it !== undefined);
}

/** Whether all its values have a member that is not merely the one of every object. */
export async function hasMember({ members }: Sorted, name: string): Promise<boolean> {
  const found = await Promise.all(members.map((member) => member.getProperties()));
  return found.every((properties) => properties.some((property) => property.name === name));
}
