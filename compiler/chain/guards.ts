// A chain forgets what `where` has shown, so the checked printing repeats each condition at the head of later lambdas.
import {
  localNames,
  pathTo,
  type AnalyzedQuery,
  type Expression,
  type Hole,
  type Node,
  type Query,
} from "../../grammar/index.js";
import { render } from "../code.js";
import { copyNode } from "../query-text.js";
import type { Dialect } from "../source/dialect.js";
import { dialectEdits } from "./dialect-edits.js";

export interface Guard {
  readonly statement: string;
  /** It holds only where each of these still means what it meant in the condition. */
  readonly names: ReadonlySet<string>;
}

export function guardOf(
  condition: Expression,
  query: AnalyzedQuery,
  dialect: Dialect,
  writing: { readonly hole: (hole: Hole) => string; readonly anything: string },
): Guard {
  const names = new Set<string>();
  const code = copyNode<never>(
    condition,
    query,
    0,
    {
      hole: writing.hole,
      // These narrow nothing, and nested guards would make the text grow exponentially.
      query: () => writing.anything,
      other(node, parent) {
        if (node.kind === "Identifier") names.add(node.name);
        const isMethod = parent?.kind === "Property" && parent.form !== "value";
        const isOpaque = node.kind === "Class" || (node.kind === "Function" && !isMethod);
        return isOpaque || (node.kind === "Unary" && node.operator === "await") ? writing.anything : undefined;
      },
    },
    dialectEdits(condition, query, 0, dialect, true),
  );
  return { statement: `if (!(${render(code, query.source.text).text})) throw 0; `, names };
}

export function unshadowed(guards: readonly Guard[], declared: Iterable<string>): Guard[] {
  const names = [...declared];
  return guards.filter((guard) => !names.some((name) => guard.names.has(name)));
}

/** The names that functions and blocks declare between `part` and a query nested in it. */
export function namesDeclaredAround(nested: Query, part: Node): string[] {
  return pathTo(part, nested.start)
    .filter((node) => node.start <= nested.start && nested.end <= node.end)
    .flatMap((node) =>
      node.kind === "Function" || node.kind === "Class" || node.kind === "Block" ? localNames(node) : [],
    );
}
