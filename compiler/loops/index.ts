// Compiles a query to fused loops, for the run-time tag and for build plugins.
import { walk, type AnalyzedQuery, type Hole, type Node } from "../../grammar/index.js";
import type { Code } from "../code.js";
import { Translator, type Lifter } from "./translator.js";

export { labelOf } from "./labels.js";
export type { Part } from "./parts.js";
export type { Lifter };

export interface LoopOptions {
  /** The offset of the query's text, just after the opening backtick, in the source that the code is rendered from. */
  readonly offset: number;
  /** Whether the tag is `linq.async`. The query must have been analysed with the same setting. */
  readonly async: boolean;
  /** The name under which the namespace of `linqua/compiled` is imported. No other name in the file may hide it. */
  readonly runtime: string;
  /** Gives every clause a statement at which a debugger stops for each row, with all its range variables. Slower. */
  readonly debug?: boolean;
  /** The expression between the braces of the hole with this index. */
  hole(index: number): Code;
}

/**
 * The expression that replaces a whole tagged template. The query must have no errors.
 *
 * - Holes are evaluated once, left to right, where the expression stands, so `await` and `yield` work in them.
 * - Each of the query's expressions is copied once, into an arrow function. Bare names and `this` are read as any
 *   closure reads them, and a source map built from the `copy` ranges puts stack traces and breakpoints on the clause.
 *   An empty range marks generated code that can throw on a clause's behalf.
 * - It is a call that starts with `runtime`, so it needs no parentheses and no semicolon before it.
 * - Type syntax in the query stays. `mayHaveTypeSyntax` tells whether the code needs stripping to be JavaScript.
 *
 * @example
 * render(toLoops(query, { offset, async: false, runtime: "__linqua", hole: (index) => copy(…) }), fileText)
 */
export function toLoops(query: AnalyzedQuery, options: LoopOptions): Code {
  const holes = query.source.holes.map((_, index): Code => [", (", options.hole(index), ")"]);
  return [`${options.runtime}.withHoles(`, toLoopFunction(query, options), holes, ")"];
}

/** An arrow function from the values of the holes to the query. */
export function toLoopFunction(query: AnalyzedQuery, options: Omit<LoopOptions, "hole">, lifter?: Lifter): Code {
  if (query.errors.length > 0) throw new Error(`A query with errors cannot be compiled: ${query.errors[0]!.message}`);
  const holes = holeNames(query);
  const holeName = ({ index }: Hole): string => holes[index]!;
  const translator = new Translator(query, { ...options, lifter, holeName, freeName: unusedName(query, "$row") });
  return [`(${holes.join(", ")}) => `, translator.translate(query.tree, options.async)];
}

/** What generated code calls the values of the holes. */
export function holeNames(query: AnalyzedQuery): string[] {
  const prefix = unusedName(query, "$hole");
  return query.source.holes.map((_, index) => `${prefix}${index}`);
}

/** A name that starts no name in the query. */
export function unusedName({ scopes, source }: AnalyzedQuery, wanted: string): string {
  // The names are needed as well as the text, since they may be written with escapes.
  const taken = [source.text, ...[...scopes.variables, ...scopes.outsideNames].map(({ name }) => name)].join(" ");
  let name = wanted;
  while (taken.includes(name)) name += "_";
  return name;
}

/** False only where the query's expressions are plain JavaScript, but for the nodes that have been `erased`. */
export function mayHaveTypeSyntax({ tree, source }: AnalyzedQuery, erased?: ReadonlySet<Node>): boolean {
  let found = false;
  walk(tree, (node) => {
    if (erased?.has(node)) return true;
    // The tree has no node for a modifier, an overload or the mark of an optional parameter.
    if (node.kind === "Function") found ||= !node.arrow || source.text.slice(node.start, node.body.start).includes("?");
    else found ||= node.kind === "Type" || node.kind === "Typed" || node.kind === "Class";
    return !found;
  });
  return found;
}
