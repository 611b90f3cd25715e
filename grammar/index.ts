import type { QueryError } from "./errors.js";
import { parseQuery, type Parsed } from "./parse.js";
import { analyzeScopes, type ScopeOptions, type Scopes } from "./scopes.js";
import type { Query, QuerySource } from "./syntax.js";

export { boundNames, childrenOf, declaredBy, mentions, pathTo, resultClause, unwrap, walk } from "./children.js";
export { ErrorCode, LIMITS, type Edit, type Fix, type QueryError } from "./errors.js";
export { localNames } from "./local-names.js";
export { parseExpression, parseQuery, type Parsed } from "./parse.js";
export { PLACEHOLDER } from "./parser/recovery.js";
export { membershipEdits } from "./slips/comparisons.js";
export type { RangeVariable, Scopes } from "./scopes.js";
export type * from "./syntax.js";

/** All that can be known of a query without types. Its `errors` are those of syntax and scope together. */
export interface AnalyzedQuery extends Parsed<Query> {
  readonly scopes: Scopes;
}

export function analyzeQuery(source: QuerySource, options: ScopeOptions): AnalyzedQuery {
  const parsed = parseQuery(source);
  const scopes = analyzeScopes(parsed.tree, source, options);
  const broken = [...parsed.brokenClauses];
  const isEcho = (error: QueryError): boolean =>
    broken.some(({ start, end }) => start <= error.start && error.end <= end);
  const errors = [...parsed.errors, ...scopes.errors.filter((error) => !isEcho(error))];
  return { ...parsed, scopes, errors: errors.sort((a, b) => a.start - b.start) };
}

/** The source of a template that is being evaluated, from its raw strings. Its holes read `${0}`, `${1}`, …. */
export function sourceOfStrings(raw: readonly string[]): QuerySource {
  let text = raw[0] ?? "";
  const holes = raw.slice(1).map((next, index) => {
    const start = text.length;
    text += `\${${index}}${next}`;
    return { start, end: text.length - next.length };
  });
  return { text, holes };
}
