// Where TypeScript would forget what a condition has shown, the checked text says the condition again: at the use of
// a `let` that names one, and in a query that is nested in a function.
import {
  ErrorCode,
  localNames,
  unwrap,
  walk,
  type AnalyzedQuery,
  type Clause,
  type Expression,
  type Hole,
  type Node,
  type Span,
} from "../../grammar/index.js";
import { render, type Code } from "../code.js";
import { copyNode } from "../query-text.js";
import type { Dialect } from "../source/dialect.js";
import { covers } from "../source/spans.js";
import { dialectEdits } from "./dialect-edits.js";
import { bracketsForLongRuns } from "./long-conditions.js";

/** The branch of a test that more code follows. */
type Branch = "true" | "false" | "both";

/** What goes around a name, so that testing it also tests what it stands for. */
export type Wrapping = readonly [before: string, after: string];

interface Restated {
  readonly text: string;
  /** Each name that it reads, and where that was written. */
  readonly names: ReadonlyMap<string, number>;
}

export interface Spelling {
  hole(hole: Hole): string;
  /** An expression of type `any`. */
  readonly anything: string;
}

/** Conditions may name one another, so without a bound their text could double at each `let`. */
const LONGEST_NAMED_CONDITION = 1000;
const COMPARISONS = new Set("== != === !== < > <= >= in instanceof".split(" "));
const MAY_NARROW = new Set(["Binary", "Unary", "Call", "Member", "Index", "Identifier"]);
const OPPOSITE = { true: "false", false: "true", both: "both" } as const;

export class Narrowing {
  private readonly restatements = new Map<Expression, Partial<Record<Branch, Restated>>>();
  private readonly branches: ReadonlyMap<Node, Branch>;
  /** Where each name that the query declares hides any other. */
  private readonly scopes = new Map<string, Span[]>();

  constructor(
    private readonly query: AnalyzedQuery,
    private readonly dialect: Dialect,
    private readonly spelling: Spelling,
  ) {
    this.branches = branchesIn(query.tree, undefined);
    const declare = (name: string, scope: Span): void =>
      void (this.scopes.get(name)?.push(scope) ?? this.scopes.set(name, [scope]));
    for (const { name, clause, query: own } of query.scopes.variables)
      declare(name, { start: clause.kind === "Join" ? clause.source.end : clause.end, end: own.end });
    walk(query.tree, (node) => {
      if (node.kind === "Function" || node.kind === "Class" || node.kind === "Block")
        for (const name of localNames(node)) declare(name, node);
    });
  }

  /** For a test of a `let`. TypeScript alone would follow it only to constants and read-only properties. */
  wrappingOf(use: Node): Wrapping | undefined {
    return this.named(use, this.branches.get(use))?.wrapping;
  }

  /** The text of a clause's condition, if it would mean the same at `place`. */
  repeated(clause: Clause & { readonly condition: Expression }, place: Span): string | undefined {
    const restated = this.isSound(clause, clause.condition) ? this.restate(clause.condition, "true") : undefined;
    return restated && this.holdsAt(restated, place) ? restated.text : undefined;
  }

  private named(use: Node, branch: Branch | undefined): (Restated & { wrapping: Wrapping }) | undefined {
    const variable = use.kind === "Identifier" && branch ? this.query.scopes.variableOf.get(use) : undefined;
    const clause = variable?.clause;
    if (!branch || clause?.kind !== "Let" || clause.binding !== variable!.declaration) return undefined;
    const { value } = clause;
    const fits = branch === "both" ? isTest(value) : MAY_NARROW.has(unwrap(value).kind);
    if (!fits || !this.isSound(clause, value)) return undefined;
    const restated = this.restate(value, branch);
    if (restated.text.length > LONGEST_NAMED_CONDITION || !this.holdsAt(restated, use)) return undefined;
    const operator = { true: " &&", false: " ||", both: "," }[branch];
    return { ...restated, wrapping: [branch === "both" ? "(void " : "(", `${operator} (${restated.text}))`] };
  }

  private isSound(clause: Clause, part: Expression): boolean {
    const { repairs, brokenClauses, errors } = this.query;
    const isMalformed = errors.some((error) => error.code === ErrorCode.Syntax && covers(clause, error));
    return !repairs.has(part) && !brokenClauses.has(clause) && !isMalformed;
  }

  private holdsAt({ names }: Restated, place: Span): boolean {
    return [...names].every(
      ([name, written]) => !this.scopes.get(name)?.some((scope) => scope.start > written && covers(scope, place)),
    );
  }

  private restate(condition: Expression, branch: Branch): Restated {
    const known = this.restatements.get(condition) ?? {};
    this.restatements.set(condition, known);
    return (known[branch] ??= this.print(condition, branch));
  }

  private print(condition: Expression, branch: Branch): Restated {
    const { query, spelling } = this;
    const names = new Map<string, number>();
    const branches = branchesIn(condition, branch);
    const other = (node: Node, parent: Node | undefined): Code | undefined => {
      if (node.kind === "Identifier") {
        const named = this.named(node, branches.get(node));
        for (const [name, at] of [[node.name, node.start] as const, ...(named?.names ?? [])])
          names.set(name, Math.min(at, names.get(name) ?? at));
        return named?.wrapping.join(node.name);
      }
      const isMethod = parent?.kind === "Property" && parent.form !== "value";
      const isOpaque = node.kind === "Class" || (node.kind === "Function" && !isMethod);
      return isOpaque || (node.kind === "Unary" && node.operator === "await") ? spelling.anything : undefined;
    };
    // What stands as `anything` narrows nothing.
    const rewriter = { hole: spelling.hole, query: () => spelling.anything, other };
    const edits = [...dialectEdits(condition, query, 0, this.dialect, true), ...bracketsForLongRuns(condition)];
    const code = copyNode(condition, query, 0, rewriter, edits);
    return { text: render(code, query.source.text).text, names };
  }
}

/** Whether an expression is a boolean by its form: a comparison, a negation, or those joined with other operands. */
export function isTest(expression: Expression): boolean {
  const pending = [expression];
  let compares = false;
  for (const written of pending) {
    const node = unwrap(written);
    if (node.kind === "Binary" && (node.operator === "&&" || node.operator === "||"))
      pending.push(node.left, node.right);
    else if (node.kind === "Binary" ? COMPARISONS.has(node.operator) : node.kind === "Unary" && node.operator === "!")
      compares = true;
    else if (node.kind !== "Call" && node.kind !== "Identifier") return false;
  }
  return compares;
}

/** The expressions at or below `root` that are tested. */
function branchesIn(root: Node, ofRoot: Branch | undefined): Map<Node, Branch> {
  const branches = new Map<Node, Branch>();
  walk(root, (node, parent) => {
    const branch = parent ? branchOf(node, parent, branches.get(parent)) : ofRoot;
    if (branch) branches.set(node, branch);
  });
  return branches;
}

function branchOf(node: Node, parent: Node, around: Branch | undefined): Branch | undefined {
  if (parent.kind === "Where" || parent.kind === "SliceWhile") return "true";
  if (parent.kind === "Parenthesized") return around;
  if (parent.kind === "Unary") return parent.operator === "!" && around ? OPPOSITE[around] : undefined;
  if (parent.kind === "Conditional") return node === parent.condition ? "both" : undefined;
  if (parent.kind === "Statement") return parent.word === "if" && node === parent.parts[0] ? "both" : undefined;
  if (parent.kind !== "Binary" || (parent.operator !== "&&" && parent.operator !== "||")) return undefined;
  if (node === parent.right) return around;
  const goesOn = parent.operator === "&&" ? "true" : "false";
  return (around ?? goesOn) === goesOn ? goesOn : "both";
}
