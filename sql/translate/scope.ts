// What the names of a query mean at one place in it.
import { evaluateNode, type ExpressionNode, type TreeSpan } from "../../runtime/providers/index.js";
import type { Recipe, Rehearsal } from "../recipe.js";
import type { Sql } from "../statement/sql.js";
import type { Outside } from "../values/outside.js";
import { at, Refusal } from "../values/refusal.js";
import type { Sequence, Value } from "../values/values.js";

export interface Scope {
  /** The template's text. */
  readonly text: string;
  readonly rehearsal: Rehearsal | undefined;
  /** The value of an expression that needs no row. */
  evaluate(node: ExpressionNode): Outside;
  /** Asks about such a value without keeping it. If there is none because evaluating it throws, the answer is no. */
  probe(node: ExpressionNode, question: (value: unknown) => boolean): boolean;
  readonly variables: ReadonlyMap<string, Value>;
  /** What the conditions around this place have shown not to be NULL. */
  readonly notNull: ReadonlySet<Sql>;
}

type TreeRecipe = Recipe & { kind: "tree" };

function valueOf(node: ExpressionNode, { tree, rehearsal }: TreeRecipe): unknown {
  return rehearsal ? rehearsal.standIn(node) : evaluateNode(node, tree);
}

export function scopeOf(recipe: Outside): Scope {
  return {
    text: recipe.ask(({ tree }: TreeRecipe) => tree.text),
    rehearsal: recipe.ask(({ rehearsal }: TreeRecipe) => rehearsal),
    evaluate: (node) => recipe.derive((given) => valueOf(node, given), node),
    probe: (node, question) =>
      recipe.ask((given) => {
        try {
          return question(valueOf(node, given));
        } catch {
          return false;
        }
      }),
    variables: new Map(),
    notNull: new Set(),
  };
}

export function knowing(scope: Scope, facts: readonly Sql[] | undefined): Scope {
  return facts?.length ? { ...scope, notNull: new Set([...scope.notNull, ...facts]) } : scope;
}

/** Blames `span` for a refusal in `work`. A rehearsal notes it and goes on with `fallback`, to find the others. */
export function blame<Result>(span: TreeSpan, scope: Scope, work: () => Result, fallback: Result): Result {
  try {
    return at(span, scope.text, work);
  } catch (error) {
    if (!scope.rehearsal || !(error instanceof Refusal)) throw error;
    scope.rehearsal.report(error);
    return fallback;
  }
}

/** A sequence's work is done when it is opened, which is long after its expression was met. */
export function blamed<Element>(span: TreeSpan, scope: Scope, source: Sequence<Element>): Sequence<Element> {
  return { ...source, open: () => at(span, scope.text, source.open) };
}
