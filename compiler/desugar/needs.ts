// What only types can tell of how a chain must be written.
import type { Expression, Node } from "../../grammar/index.js";

/** What restores a narrowing that the chain would lose: `!`, or `as` and a type. */
export type Assertion = { readonly type: string; readonly onlyNotNull: boolean };

export interface DatabaseNeeds {
  /** The sources that are tables, or queries of them. They have the methods themselves. */
  readonly tables: ReadonlySet<Expression>;
  /** A table whose database is to hold the first source, where that is a plain list. */
  readonly connection: Expression | undefined;
  /** `SqlQuery<Row>`, where the tag has a type argument. */
  readonly queryType: string | undefined;
}

/** What types have shown that one query's chain needs. */
export interface Needs {
  readonly assertionOf?: (reference: Node) => Assertion | undefined;
  /** Whether to write even the lambdas that only hand the row on, so that the row's type can be asked there. */
  readonly writesEveryLambda?: boolean;
  /** Whether a last `select` stays after an ordering, so that the chain's type is the query's. */
  readonly hidesOrdering?: boolean;
  /** A type to give the rows, where no assertion brings the chain to it. */
  readonly rowType?: string;
  /** Whether a row may change between two lambdas, so that a pattern must not be read again in each. */
  readonly takesApartOnce?: boolean;
  /** Whether a pattern runs a getter with an effect, so that even its unused variables must be read. */
  readonly readsWholePatterns?: boolean;
  /** Whether a hole, or what its statement reads before it, runs a getter with an effect. */
  readonly hasActingGetter?: boolean;
  readonly database?: DatabaseNeeds;
}
