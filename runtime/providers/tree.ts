// A query as data. Nodes are plain objects, and `kind` tells them apart.

declare const element: unique symbol;

/**
 * What `linq.tree` gives: a query, and the values that it captured.
 *
 * @example
 * const { query, values } = linq.tree`from n in ${[1, 2]} select n`;
 * query.clauses.map((clause) => clause.kind); // ["from", "select"]
 * values; // [[1, 2]]
 */
export interface QueryTree<T = unknown> {
  /** The same frozen object each time that one template is evaluated, so a provider can key a cache by it. */
  readonly query: QueryNode;
  /**
   * What `value` nodes stand for: the holes in order, then the sources and counts that were evaluated with the tag.
   * A hole in a comment keeps its place, with `undefined`.
   */
  readonly values: readonly unknown[];
  /** What `outside` nodes stand for. Each function reads its variable as it is at that moment. */
  readonly outside: Readonly<Record<string, () => unknown>>;
  /** The query as written. */
  readonly text: string;
  /** Carries the type of the query's rows. It is never set. */
  readonly [element]?: T;
}

/** Where a node stands in the tree's `text`. */
export interface TreeSpan {
  readonly start: number;
  readonly end: number;
}

type Node<Kind extends string, Fields> = TreeSpan & { readonly kind: Kind } & Readonly<Fields>;

/**
 * A whole or nested query. Its clauses stand in written order, from a `from` to a `select` or `group`. Any `skip`,
 * `take` or `distinct` after one of those two applies to its results.
 */
export type QueryNode = Node<"query", { clauses: readonly ClauseNode[] }>;

export type ClauseNode =
  | Node<"from", { binding: BindingNode; source: ExpressionNode }>
  | Node<"let", { binding: BindingNode; value: ExpressionNode }>
  | Node<"where", { condition: ExpressionNode }>
  | Node<
      "join",
      {
        left: boolean;
        binding: BindingNode;
        source: ExpressionNode;
        outerKey: ExpressionNode;
        innerKey: ExpressionNode;
        into?: string;
      }
    >
  | Node<"orderby", { orderings: readonly OrderingNode[] }>
  | Node<"skip", { count: ExpressionNode }>
  | Node<"take", { count: ExpressionNode }>
  | Node<"skipWhile", { condition: ExpressionNode }>
  | Node<"takeWhile", { condition: ExpressionNode }>
  | Node<"distinct", {}>
  | Node<"distinctBy", { key: ExpressionNode }>
  | Node<"select", { value: ExpressionNode }>
  | Node<"group", { element: ExpressionNode; key: ExpressionNode }>
  | Node<"into", { binding: BindingNode }>;

export type OrderingNode = Node<"ordering", { key: ExpressionNode; descending: boolean; comparer?: ExpressionNode }>;

/** What a clause or a lambda declares: a name, or a pattern that takes a value apart. */
export type BindingNode =
  | Node<"name", { name: string }>
  | Node<"objectPattern", { parts: readonly PartNode[]; rest?: BindingNode }>
  | Node<"arrayPattern", { parts: readonly PartNode[]; rest?: BindingNode; length: number }>;

/** One part of a pattern. In an array pattern, `key` is the position as a literal. `fallback` is its default. */
export type PartNode = Node<"part", { key: ExpressionNode; binding: BindingNode; fallback?: ExpressionNode }>;

export type SpreadNode = Node<"spread", { operand: ExpressionNode }>;

/** A property of an object literal. A plain name is a string literal in `key`. */
export type PropertyNode = Node<"property", { key: ExpressionNode; value: ExpressionNode }>;

/** Parentheses and type syntax leave no trace. */
export type ExpressionNode =
  | QueryNode
  | Node<"literal", { value: string | number | boolean | null | undefined }>
  | Node<"bigint", { digits: string }>
  | Node<"regexp", { pattern: string; flags: string }>
  | Node<"template", { strings: readonly string[]; expressions: readonly ExpressionNode[] }>
  /** An entry of the tree's `values`. */
  | Node<"value", { index: number }>
  /** A variable from around the template, a global, or `this`: an entry of the tree's `outside`. */
  | Node<"outside", { name: string }>
  /** A range variable, or a lambda's parameter. The innermost declaration of the name is meant. */
  | Node<"variable", { name: string }>
  | Node<"array", { elements: readonly (ExpressionNode | SpreadNode)[] }>
  | Node<"object", { properties: readonly (PropertyNode | SpreadNode)[] }>
  /** `a.b` and `a[b]` alike: in the first, `key` is a string literal. */
  | Node<"member", { object: ExpressionNode; key: ExpressionNode; optional: boolean }>
  | Node<"call", { callee: ExpressionNode; arguments: readonly (ExpressionNode | SpreadNode)[]; optional: boolean }>
  | Node<"new", { callee: ExpressionNode; arguments: readonly (ExpressionNode | SpreadNode)[] }>
  | Node<"unary", { operator: "!" | "~" | "+" | "-" | "typeof" | "void"; operand: ExpressionNode }>
  /** Logical operators and the comma included. */
  | Node<"binary", { operator: string; left: ExpressionNode; right: ExpressionNode }>
  | Node<"conditional", { condition: ExpressionNode; whenTrue: ExpressionNode; whenFalse: ExpressionNode }>
  /** An arrow function whose body is an expression, or one `return`. */
  | Node<"lambda", { parameters: readonly BindingNode[]; body: ExpressionNode }>
  /** What a tree has no node for, such as statements. `description` names it for a message: "an assignment". */
  | Node<"opaque", { description: string }>;

export type TreeNode = ExpressionNode | ClauseNode | OrderingNode | BindingNode | PartNode | SpreadNode | PropertyNode;
