// Decides whether a group can keep running values in place of its rows.
import {
  childrenOf,
  resultClause,
  unwrap,
  walk,
  type Call,
  type Clause,
  type FunctionExpression,
  type GroupClause,
  type Identifier,
  type Node,
  type Query,
  type Scopes,
} from "../../grammar/index.js";
import { mayHaveEffect } from "./effects.js";

/** A call such as `g.sum((o) => o.freight)`, which is worked out as the rows come. */
export interface Fold {
  readonly operator: string;
  readonly selector: FunctionExpression | undefined;
}

export interface Folding {
  readonly folds: readonly Fold[];
  /** Whether it holds only for a reader that takes every group before it runs any code of its own. */
  readonly needsWholeReading: boolean;
}

const OPERATORS = new Set(["count", "sum", "min", "max", "average", "first"]);

/** Undefined where the rows must be kept. */
export function foldingOf(group: GroupClause, query: Query, scopes: Scopes): Folding | undefined {
  const later = query.clauses.slice(query.clauses.indexOf(group) + 1);
  const into = later.find((clause) => clause.kind === "Into");
  if (into?.binding.kind !== "Identifier") return undefined;

  const folds: Fold[] = [];
  /** The places at which a fold reads what could have changed since the rows were grouped. */
  const delicate: Node[][] = [];
  for (const use of scopes.variableOf.get(into.binding)!.references) {
    const path = ancestorsOf(use, query);
    const [call, member] = path.slice(-2);
    if (member?.kind !== "Member") return undefined;
    if (member.name.name === "key") continue;
    const fold = call?.kind === "Call" && call.callee === member && foldOf(call, member.name.name, query, scopes);
    if (!fold) return undefined;
    if (fold.selector || !folds.some(({ operator, selector }) => !selector && operator === fold.operator))
      folds.push(fold);
    if (fold.selector || fold.operator === "min" || fold.operator === "max") delicate.push(path.slice(1));
  }
  if (delicate.length === 0) return { folds, needsWholeReading: false };

  if (delicate.flat().some(isDeferred)) return undefined;
  const isHarmless = (call: Call): boolean => isAggregate(call, scopes);
  const parts = query.clauses.flatMap((clause, index) => perRowParts(clause, index === 0));
  if (parts.some((part) => mayHaveEffect(part, scopes, isHarmless))) return undefined;

  // A sort or a grouping takes all its rows before the reader sees one.
  const barrier = later.findLast(({ kind }) => kind === "OrderBy" || kind === "Group");
  return { folds, needsWholeReading: !delicate.every(([clause]) => barrier && clause!.end <= barrier.end) };
}

/** A selector is run while the groups are made, when the query's later variables have no value yet. */
function foldOf(call: Call, operator: string, query: Query, scopes: Scopes): Fold | undefined {
  const [selector, ...others] = call.arguments;
  if (!OPERATORS.has(operator) || others.length > 0) return undefined;
  if (!selector) return { operator, selector };
  if (selector.kind !== "Function" || !selector.arrow || selector.async) return undefined;
  const isInside = (use: Identifier): boolean => selector.start <= use.start && use.end <= selector.end;
  const seesRow = scopes.variables.some((variable) => variable.query === query && variable.references.some(isInside));
  return seesRow ? undefined : { operator, selector };
}

/** Whether this calls one of the operators on a group, with no function whose text is out of sight. */
function isAggregate({ callee, arguments: given }: Call, scopes: Scopes): boolean {
  if (callee.kind !== "Member" || !OPERATORS.has(callee.name.name)) return false;
  const receiver = unwrap(callee.object);
  const variable = receiver.kind === "Identifier" ? scopes.variableOf.get(receiver) : undefined;
  if (!variable || given.some(({ kind }) => kind !== "Function")) return false;
  const { clause, declaration, query } = variable;
  if (clause.kind === "Join") return clause.into === declaration;
  const before = query.clauses.slice(0, query.clauses.indexOf(clause));
  return clause.kind === "Into" && clause.binding === declaration && resultClause(before)?.kind === "Group";
}

/** All of a clause but what is evaluated when the query is made. */
function perRowParts(clause: Clause, isFirst: boolean): Node[] {
  if (clause.kind === "Slice") return [];
  const once = clause.kind === "Join" || (clause.kind === "From" && isFirst) ? clause.source : undefined;
  return childrenOf(clause).flatMap((part) => (part === once ? deferredIn(part) : part));
}

/** The queries and functions in a source, which may run while it is read. */
function deferredIn(source: Node): Node[] {
  const deferred: Node[] = [];
  walk(source, (node) => {
    if (isDeferred(node)) deferred.push(node);
    return !isDeferred(node);
  });
  return deferred;
}

/** A function or a nested query may be run at any later time. */
function isDeferred({ kind }: Node): boolean {
  return kind === "Function" || kind === "Query";
}

/** The nodes around a name, outermost first. */
function ancestorsOf(use: Identifier, root: Node): Node[] {
  const path: Node[] = [];
  const covers = ({ start, end }: Node): boolean => start <= use.start && use.end <= end;
  for (let node: Node | undefined = root; node && node !== use; node = childrenOf(node).find(covers)) path.push(node);
  return path;
}
