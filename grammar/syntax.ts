// The syntax tree. Every offset counts UTF-16 code units from the start of the template's text.

export interface Span {
  readonly start: number;
  readonly end: number;
}

/** A template's text between its backticks, exactly as written, and where its `${holes}` stand. */
export interface QuerySource {
  readonly text: string;
  /** Each covers `${` to `}`. */
  readonly holes: readonly Span[];
}

// Queries

/**
 * Clauses stand in written order. Without errors, a `from` is first. A `select` or `group` comes before each `into`
 * and before the end, and only `skip`, `take` and a plain `distinct` stand between.
 */
export interface Query extends Span {
  readonly kind: "Query";
  readonly clauses: readonly Clause[];
}

interface ClauseBase extends Span {
  /** The clause's own words in written order, such as `join`, `in`, `on`, `equals`. */
  readonly keywords: readonly Keyword[];
}

export interface Keyword extends Span {
  readonly word: string;
}

export interface FromClause extends ClauseBase {
  readonly kind: "From";
  readonly binding: Binding;
  readonly source: Expression;
}

export interface LetClause extends ClauseBase {
  readonly kind: "Let";
  readonly binding: Binding;
  readonly value: Expression;
}

export interface WhereClause extends ClauseBase {
  readonly kind: "Where";
  readonly condition: Expression;
}

export interface JoinClause extends ClauseBase {
  readonly kind: "Join";
  readonly left: boolean;
  readonly binding: Binding;
  readonly source: Expression;
  readonly outerKey: Expression;
  readonly innerKey: Expression;
  readonly into: Identifier | Missing | undefined;
}

export interface OrderByClause extends ClauseBase {
  readonly kind: "OrderBy";
  readonly orderings: readonly Ordering[];
}

export interface Ordering extends Span {
  readonly kind: "Ordering";
  readonly key: Expression;
  readonly descending: boolean;
  readonly comparer: Expression | undefined;
}

/** `skip n` or `take n`. The count is evaluated once, when the query is made. */
export interface SliceClause extends ClauseBase {
  readonly kind: "Slice";
  readonly operator: "skip" | "take";
  readonly count: Expression;
}

export interface SliceWhileClause extends ClauseBase {
  readonly kind: "SliceWhile";
  readonly operator: "skip" | "take";
  readonly condition: Expression;
}

/** `distinct by key` before a `select` or `group`, or a plain `distinct` after it. */
export interface DistinctClause extends ClauseBase {
  readonly kind: "Distinct";
  readonly key: Expression | undefined;
}

export interface SelectClause extends ClauseBase {
  readonly kind: "Select";
  readonly value: Expression;
}

export interface GroupClause extends ClauseBase {
  readonly kind: "Group";
  readonly element: Expression;
  readonly key: Expression;
}

/** The continuation after a `select` or `group`. A join's `into` belongs to its `JoinClause`. */
export interface IntoClause extends ClauseBase {
  readonly kind: "Into";
  readonly binding: Binding;
}

export type Clause =
  | FromClause
  | LetClause
  | WhereClause
  | JoinClause
  | OrderByClause
  | SliceClause
  | SliceWhileClause
  | DistinctClause
  | SelectClause
  | GroupClause
  | IntoClause;

// Bindings

export interface ObjectPattern extends Span {
  readonly kind: "ObjectPattern";
  readonly elements: readonly BindingElement[];
}

export interface ArrayPattern extends Span {
  readonly kind: "ArrayPattern";
  readonly elements: readonly (BindingElement | Elision)[];
}

/** One part of a pattern, a parameter, or a declared variable. */
export interface BindingElement extends Span {
  readonly kind: "BindingElement";
  /** Only in an object pattern, and not for a shorthand. */
  readonly key: PropertyKey | undefined;
  readonly target: Binding;
  readonly rest: boolean;
  readonly type: TypeSyntax | undefined;
  readonly initializer: Expression | undefined;
}

export type Binding = Identifier | ObjectPattern | ArrayPattern | Missing;

// Expressions

/** Stands, with no width, where something required has not been typed. Always comes with an error. */
export interface Missing extends Span {
  readonly kind: "Missing";
}

/** A variable, where it is declared or used. `undefined` is one too. */
export interface Identifier extends Span {
  readonly kind: "Identifier";
  readonly name: string;
}

/** A property's name, which refers to no variable. It is empty after a dot that nothing follows. */
export interface Name extends Span {
  readonly kind: "Name";
  readonly name: string;
}

export interface Hole extends Span {
  readonly kind: "Hole";
  readonly index: number;
}

export interface Literal extends Span {
  readonly kind: "Literal";
  readonly value: string | number | bigint | boolean | null;
}

export interface RegExpLiteral extends Span {
  readonly kind: "RegExp";
  readonly pattern: string;
  readonly flags: string;
}

export interface TemplateLiteral extends Span {
  readonly kind: "Template";
  readonly tag: Expression | undefined;
  /** The cooked text around the expressions. */
  readonly strings: readonly string[];
  readonly expressions: readonly Expression[];
}

/** A word whose value comes from the function or module around it. */
export interface Contextual extends Span {
  readonly kind: "Contextual";
  readonly word: "this" | "super" | "import" | "import.meta" | "new.target";
}

export interface Elision extends Span {
  readonly kind: "Elision";
}

export interface Spread extends Span {
  readonly kind: "Spread";
  readonly operand: Expression;
}

export interface ArrayLiteral extends Span {
  readonly kind: "Array";
  readonly elements: readonly (Expression | Spread | Elision)[];
}

export interface ObjectLiteral extends Span {
  readonly kind: "Object";
  readonly properties: readonly (Property | Spread)[];
}

export interface ComputedKey extends Span {
  readonly kind: "ComputedKey";
  readonly expression: Expression;
}

export type PropertyKey = Name | Literal | ComputedKey;

/** A member of an object literal or a class. A shorthand's key and value have the same span. */
export interface Property extends Span {
  readonly kind: "Property";
  readonly form: "value" | "shorthand" | "method" | "accessor";
  readonly key: PropertyKey;
  readonly value: Expression;
}

export interface FunctionExpression extends Span {
  readonly kind: "Function";
  readonly arrow: boolean;
  readonly async: boolean;
  readonly name: Identifier | undefined;
  readonly typeParameters: TypeSyntax | undefined;
  readonly parameters: readonly BindingElement[];
  readonly returnType: TypeSyntax | undefined;
  readonly body: Expression | Block;
}

export interface ClassExpression extends Span {
  readonly kind: "Class";
  readonly name: Identifier | undefined;
  readonly heritage: readonly Node[];
  readonly members: readonly Node[];
}

export interface MemberAccess extends Span {
  readonly kind: "Member";
  readonly object: Expression;
  readonly name: Name;
  readonly optional: boolean;
}

export interface IndexAccess extends Span {
  readonly kind: "Index";
  readonly object: Expression;
  readonly index: Expression;
  readonly optional: boolean;
}

export interface Call extends Span {
  readonly kind: "Call";
  readonly callee: Expression;
  readonly arguments: readonly (Expression | Spread)[];
  readonly optional: boolean;
}

export interface New extends Span {
  readonly kind: "New";
  readonly callee: Expression;
  readonly arguments: readonly (Expression | Spread)[];
}

export interface Unary extends Span {
  readonly kind: "Unary";
  readonly operator: "!" | "~" | "+" | "-" | "typeof" | "void" | "delete" | "await";
  readonly operand: Expression;
}

export interface Yield extends Span {
  readonly kind: "Yield";
  readonly operand: Expression | undefined;
}

/** `++` or `--`, on either side. */
export interface Update extends Span {
  readonly kind: "Update";
  readonly operand: Expression;
}

/** Logical operators and the comma included. */
export interface Binary extends Span {
  readonly kind: "Binary";
  readonly operator: string;
  readonly left: Expression;
  readonly right: Expression;
}

export interface Assignment extends Span {
  readonly kind: "Assignment";
  readonly operator: string;
  readonly target: Expression;
  readonly value: Expression;
}

export interface Conditional extends Span {
  readonly kind: "Conditional";
  readonly condition: Expression;
  readonly whenTrue: Expression;
  readonly whenFalse: Expression;
}

export interface Parenthesized extends Span {
  readonly kind: "Parenthesized";
  readonly expression: Expression;
}

/** An expression with type syntax that does nothing at run time: `x as T`, `x!`, `<T>x`, or the `f<T>` of a call. */
export interface Typed extends Span {
  readonly kind: "Typed";
  readonly operator: "as" | "satisfies" | "!" | "cast" | "arguments";
  readonly expression: Expression;
  readonly type: TypeSyntax | undefined;
}

/** A type, or a list of type arguments or parameters. Only TypeScript needs its inner structure. */
export interface TypeSyntax extends Span {
  readonly kind: "Type";
  /** The variables that it names with `typeof`. */
  readonly variables: readonly Identifier[];
}

export type Expression =
  | Missing
  | Identifier
  | Hole
  | Literal
  | RegExpLiteral
  | TemplateLiteral
  | Contextual
  | ArrayLiteral
  | ObjectLiteral
  | FunctionExpression
  | ClassExpression
  | MemberAccess
  | IndexAccess
  | Call
  | New
  | Unary
  | Yield
  | Update
  | Binary
  | Assignment
  | Conditional
  | Parenthesized
  | Typed
  | Name // the `#field` of `#field in object`
  | Query;

// Statements, which occur only in function bodies. The tree keeps what scopes need of them.

/** Anything that opens a scope: braces, a `for`, a `switch`, a `catch`. */
export interface Block extends Span {
  readonly kind: "Block";
  readonly statements: readonly Node[];
}

export interface Declaration extends Span {
  readonly kind: "Declaration";
  /** Whether it belongs to the whole function, as `var` does. */
  readonly hoisted: boolean;
  readonly elements: readonly BindingElement[];
}

export interface Statement extends Span {
  readonly kind: "Statement";
  /** Its leading word, such as `return` or `if`; empty for an expression statement. */
  readonly word: string;
  readonly parts: readonly Node[];
}

export type Node =
  | Expression
  | Clause
  | Ordering
  | ObjectPattern
  | ArrayPattern
  | BindingElement
  | Elision
  | Spread
  | Property
  | ComputedKey
  | TypeSyntax
  | Block
  | Declaration
  | Statement;
