// Tells Linqua's own types from others that have the same names and methods.
import type { Type } from "typescript/async";
import type { TagKind } from "../../compiler/templates.js";

const KINDS = new Map<string, TagKind>([
  ["Query", "sync"],
  ["OrderedQuery", "sync"],
  ["Grouping", "sync"],
  ["Lookup", "sync"],
  ["AsyncQuery", "async"],
  ["OrderedAsyncQuery", "async"],
  ["SqlQuery", "sql"],
  ...["OrderedSqlQuery", "SqlTable", "Table", "TrackedTable"].map((name) => [name, "sql"] as const),
]);
const DECLARATIONS = /\/dist\/types\/(?:runtime|sql)\//;

export async function membersOf(type: Type): Promise<readonly Type[]> {
  return type.isUnionType() ? type.getTypes() : [type];
}

/** Undefined unless every value of the type is a query of one kind. */
export async function queryKindOf(type: Type | undefined): Promise<TagKind | undefined> {
  const symbols = await Promise.all((type ? await membersOf(type) : []).map((member) => member.getSymbol()));
  const kinds = symbols.map((symbol) =>
    symbol?.declarations.some(({ path }) => DECLARATIONS.test(path)) ? KINDS.get(symbol.name) : undefined,
  );
  return new Set(kinds).size === 1 ? kinds[0] : undefined;
}
