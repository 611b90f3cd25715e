// What the names of a query mean at one place in it.
import { evaluateNode, type ExpressionNode, type QueryTree, type TreeSpan } from "../../runtime/providers/index.js";
import type { Rehearsal } from "../recipe.js";
import type { Run, Sql } from "../statement/sql.js";
import type { Outside } from "../values/outside.js";
import { at, Refusal } from "../values/refusal.js";
import type { Sequence, Value } from "../values/values.js";

export interface Scope {
  /** The template's text. */
  readonly text: string;
  readonly rehearsal: Rehearsal | undefined;
  /** The value of an expression that needs no row. */
  evaluate(node: ExpressionNode, variables?: ReadonlyMap<string, Outside>): Outside;
  /** Asks about such a value without keeping it. If there is none because evaluating it throws, the answer is no. */
  probe(node: ExpressionNode, question: (value: unknown) => boolean): boolean;
  readonly variables: ReadonlyMap<string, Value>;
  /** What the conditions around this place have shown not to be NULL. */
  readonly notNull: ReadonlySet<Sql>;
  /** The quoted functions whose bodies this place is in. */
  readonly inlined: readonly ExpressionNode[];
}

/** A template's or a function's tree, with the values that it captured. */
interface Captured {
  readonly tree: Pick<QueryTree, "values" | "outside" | "text"> & { readonly rehearsal?: Rehearsal };
  readonly rehearsal?: Rehearsal | undefined;
}

const textOf = ({ tree }: Captured): string => tree.text;
const rehearsalOf = ({ tree, rehearsal }: Captured): Rehearsal | undefined => rehearsal ?? tree.rehearsal;

function valueOf(node: ExpressionNode, captured: Captured, variables?: Record<string, unknown>): unknown {
  const rehearsal = rehearsalOf(captured);
  return rehearsal ? rehearsal.standIn(node) : evaluateNode(node, captured.tree, variables);
}

export function scopeOf(captured: Outside): Scope {
  // Each question is asked again at every execution, so none is asked twice.
  const probes = new Map<unknown, Map<ExpressionNode, boolean>>();
  return {
    text: captured.ask(textOf),
    rehearsal: captured.ask(rehearsalOf),
    evaluate(node, variables) {
      if (!variables?.size) return captured.derive((given) => valueOf(node, given), node);
      const valuesIn = (run: Run): Record<string, unknown> =>
        Object.fromEntries([...variables].map(([name, value]) => [name, value.read(run)]));
      return captured.derive((given, run) => valueOf(node, given, valuesIn(run)));
    },
    probe(node, question) {
      const answers = probes.get(question) ?? probes.set(question, new Map()).get(question)!;
      const ask = (given: Captured): boolean => {
        try {
          return question(valueOf(node, given));
        } catch {
          return false;
        }
      };
      if (!answers.has(node)) answers.set(node, captured.ask(ask));
      return answers.get(node)!;
    },
    variables: new Map(),
    notNull: new Set(),
    inlined: [],
  };
}

/** What held where an element was made. Any copy forgets it, such as the one that a left join makes. */
const factsByElement = new WeakMap<Value, readonly Sql[]>();

export const factsOf = (element: Value): readonly Sql[] => factsByElement.get(element) ?? [];

/** Lets a chain's later functions know what its earlier conditions showed, as a query's later clauses do. */
export function withFacts(element: Value, facts: Iterable<Sql>): Value {
  const all = [...factsOf(element), ...facts];
  if (all.length === 0) return element;
  const copy = { ...element };
  factsByElement.set(copy, all);
  return copy;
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
