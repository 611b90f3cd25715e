// Fragments of SQL. They hold for every dialect at once, and refer to tables by identity: names come at printing.
import type { Dialect, SqlDialect } from "../dialects/dialect.js";
import type { Functions } from "../dialects/functions.js";
import { DIALECTS } from "../dialects/index.js";
import type { Select, Source } from "./select.js";
import { parseTemplate, Rank } from "./template.js";

export type { Dialect };

/** The outside values that one execution has read, in the order in which the translation asked for them. */
export type Run = readonly unknown[];

export interface Parameter {
  readonly kind: "parameter";
  bind(run: Run, dialect: Dialect): unknown;
}

export interface Column {
  readonly kind: "column";
  readonly source: Source;
  readonly name: string;
  readonly binary: boolean;
}

/** An expression that must be computed inside `select`, however far outside it is used. */
export interface Output {
  readonly kind: "output";
  readonly select: Select;
  readonly sql: Sql;
  readonly aggregate: boolean;
  readonly binary: boolean;
}

export interface Subquery {
  readonly kind: "subquery";
  readonly select: Select;
  readonly column: Sql;
  /** Whether `column` folds all the rows into one. */
  readonly aggregate: boolean;
}

/** SQL that a user wrote around parts of the query, whose names must not capture those that the parts use. */
export interface Written {
  readonly kind: "written";
  readonly sql: Sql;
  /** In lower case. Any of them may be an alias. */
  readonly words: readonly string[];
  /** The names that its WITH clauses give, in lower case, each with the error for a table that it would hide. */
  readonly hides: ReadonlyMap<string, Error>;
}

export type Piece =
  | string
  | Sql
  | Parameter
  | Column
  | Output
  | Subquery
  | Written
  | { readonly kind: "perDialect"; readonly forms: ReadonlyMap<SqlDialect, Sql> }
  /** The `collate` clause, if any, under which the database changes the case of all of Unicode. */
  | { readonly kind: "caseCollation" }
  /** What one dialect cannot write. Printing it throws. */
  | { readonly kind: "refused"; readonly error: Error };

export interface Sql {
  readonly kind: "sql";
  readonly pieces: readonly Piece[];
  /** How tightly its loosest operator binds. */
  readonly rank: number;
  /** Whether it can differ from row to row. */
  readonly varies: boolean;
  readonly hasSubquery: boolean;
  /** Roughly its printed length. */
  readonly size: number;
}

/** SQL in which `$0`, `$1`, … stand for operands, for all dialects or for each. */
export type Template = string | ((dialect: SqlDialect) => string);

export function fragment(pieces: readonly Piece[], rank: number = Rank.atom): Sql {
  let varies = false;
  let hasSubquery = false;
  let size = 0;
  for (const piece of pieces) {
    if (typeof piece === "string") size += piece.length;
    else if (piece.kind === "sql" || piece.kind === "written" || piece.kind === "perDialect") {
      const forms =
        piece.kind === "perDialect" ? [...piece.forms.values()] : [piece.kind === "sql" ? piece : piece.sql];
      varies ||= forms.some((form) => form.varies);
      hasSubquery ||= forms.some((form) => form.hasSubquery);
      size += Math.max(...forms.map((form) => form.size));
    } else {
      varies ||= piece.kind !== "parameter" && piece.kind !== "caseCollation";
      hasSubquery ||= piece.kind === "subquery";
      size += piece.kind === "subquery" ? piece.column.size + 50 : 10;
    }
  }
  return { kind: "sql", pieces, rank, varies, hasSubquery, size };
}

export function perDialect(write: (dialect: SqlDialect) => Sql): Sql {
  const forms = new Map(Object.values(DIALECTS).map((dialect) => [dialect, write(dialect)]));
  const all = [...forms.values()];
  if (all.every((form) => form === all[0])) return all[0]!;
  return fragment([{ kind: "perDialect", forms }], Math.min(...all.map(({ rank }) => rank)));
}

/** The template that each dialect has for `name`. */
export function spelled(name: keyof Functions): Template {
  return ({ functions }) => functions[name];
}

/** A call of a function that databases spell differently. */
export function native(name: keyof Functions, ...operands: readonly Sql[]): Sql {
  return sql(spelled(name), ...operands);
}

/** Fills in a template, with parentheses where an operand needs them. */
export function sql(template: Template, ...operands: readonly Sql[]): Sql {
  if (typeof template !== "string") return perDialect((dialect) => sql(template(dialect), ...operands));
  if (/^\$\d$/.test(template)) return operands[Number(template[1])]!;
  const { parts, rank } = parseTemplate(template);
  const pieces = parts.flatMap((part): Piece[] => {
    if (typeof part === "string") return [part];
    const operand = operands[part.index]!;
    return operand.rank < part.leastRank ? ["(", operand, ")"] : [operand];
  });
  return fragment(pieces, rank);
}

export function commaList(items: readonly Sql[]): Sql {
  return fragment(items.flatMap((item, index) => (index === 0 ? [item] : [", ", item])));
}

export function parameter(bind: Parameter["bind"]): Sql {
  return fragment([{ kind: "parameter", bind }]);
}

export function subquery(select: Select, column: Sql, aggregate = false): Sql {
  return fragment([{ kind: "subquery", select, column, aggregate }]);
}

export function numberLiteral(value: number): Sql {
  return fragment([String(value)], value < 0 ? Rank.sum : Rank.atom);
}

export const TRUE = fragment(["true"]);
export const FALSE = fragment(["false"]);
export const NULL = fragment(["null"]);
export const ZERO = numberLiteral(0);
export const ONE = numberLiteral(1);

function connect(word: "and" | "or", operands: readonly Sql[], neutral: Sql, decisive: Sql): Sql {
  const rest = operands.filter((operand) => operand !== neutral);
  if (rest.includes(decisive)) return decisive;
  if (rest.length < 2) return rest[0] ?? neutral;
  const pieces = rest.flatMap((operand) => [
    ` ${word} `,
    ...(operand.rank < Rank[word] ? ["(", operand, ")"] : [operand]),
  ]);
  return fragment(pieces.slice(1), Rank[word]);
}

export const allOf = (operands: readonly Sql[]): Sql => connect("and", operands, TRUE, FALSE);
export const anyOf = (operands: readonly Sql[]): Sql => connect("or", operands, FALSE, TRUE);

export function when(condition: Sql, then: Sql, otherwise: Sql = NULL): Sql {
  if (condition === TRUE || then === otherwise) return then;
  if (condition === FALSE) return otherwise;
  return sql(`case when $0 then $1 ${otherwise === NULL ? "" : "else $2 "}end`, condition, then, otherwise);
}
