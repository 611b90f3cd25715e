// Names for the columns of rows that have none of their own, from the `select` that made them.
import { resultClause, unwrap, type Expression, type Query } from "../../grammar/index.js";

export interface Headings {
  /** For a row that is a single value. */
  readonly value: string;
  /** For the elements of a row that is written as an array. */
  readonly tuple: readonly string[] | undefined;
  /** The columns that are known before there is a row. */
  readonly known: readonly string[];
}

export function headingsOf({ clauses }: Query): Headings {
  const clause = resultClause(clauses);
  const result = clause?.kind === "Select" ? unwrap(clause.value) : undefined;
  const value = (result && nameOf(result)) ?? "value";
  if (result?.kind === "Object") {
    const keys = result.properties.flatMap((it) =>
      it.kind === "Property" && it.key.kind === "Name" ? it.key.name : [],
    );
    return { value, tuple: undefined, known: keys.length === result.properties.length ? keys : [] };
  }
  if (result?.kind !== "Array" || result.elements.some(({ kind }) => kind === "Spread" || kind === "Elision"))
    return { value, tuple: undefined, known: [] };
  const names = result.elements.map((element) => nameOf(unwrap(element as Expression)));
  const tuple = names.map((name, index) =>
    name && names.indexOf(name) === names.lastIndexOf(name) ? name : `${name ?? "column"}${index + 1}`,
  );
  const distinct = new Set(tuple).size === tuple.length ? tuple : tuple.map((_, index) => `column${index + 1}`);
  return { value, tuple: distinct, known: distinct };
}

function nameOf(expression: Expression): string | undefined {
  if (expression.kind === "Member") return expression.name.name;
  return expression.kind === "Identifier" ? expression.name : undefined;
}
