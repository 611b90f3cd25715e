// Asking the engine for a type costs a keystroke half as much again as checking the file. So the checked text puts each
// condition and key to a test of its own, and the warnings ask only about those that fail it.
import { walk, type AnalyzedQuery, type Clause, type Expression, type Span } from "../../grammar/index.js";
import type { CheckedFile } from "../checked-file.js";
import type { Code } from "../code.js";
import { definitionOf, isPrimitive, partsOf, placesIn } from "../places.js";
import { covers } from "../source/spans.js";
import { echo, HELPER, type PartCopier, type Purpose } from "./checked-parts.js";

interface Probe {
  readonly value: Expression;
  /** The function of runtime/checking.ts that tests it. */
  readonly test: "plainKey" | "plainCondition";
}

/** Beyond these, the types are asked for. */
const LONGEST_VALUE = 200;
const MOST_PROBES = 50;

const byClause = new WeakMap<AnalyzedQuery, ReadonlyMap<Clause, readonly Probe[]>>();

/** The statements that test what a clause evaluates for each row, or only what lies in `part` of it. */
export function probesOf(clause: Clause, query: AnalyzedQuery, parts: PartCopier, part: Span = clause): Code<Purpose> {
  if (query.errors.length > 0) return "";
  if (!byClause.has(query)) byClause.set(query, findProbes(query));
  const probes = byClause.get(query)!.get(clause) ?? [];
  return probes
    .filter(({ value }) => covers(part, value))
    .map(({ value, test }) => {
      const text = parts.narrowing.repeated(
        { ...clause, condition: value } as Clause & { condition: Expression },
        value,
      );
      return text === undefined ? "" : parts.label("probe", value, echo(`void ${HELPER}.${test}((${text})); `));
    });
}

function findProbes(query: AnalyzedQuery): Map<Clause, Probe[]> {
  const { tests, keys, parents } = placesIn(query);
  const conditions = tests.map(({ value }) => value).filter((value) => !isPrimitive(definitionOf(value, query)));
  const all = [
    ...conditions.map((value): Probe => ({ value, test: "plainCondition" })),
    ...keys.flatMap((key) =>
      partsOf(key.value, query, key.use === "equality").map((value): Probe => ({ value, test: "plainKey" })),
    ),
  ];
  const probes = new Map<Clause, Probe[]>();
  for (const probe of all.filter(({ value }) => canBeRepeated(value)).slice(0, MOST_PROBES)) {
    // What stands in a function, a pattern, a comparer or a source sees other names than the clause's statement does.
    let around = parents.get(probe.value)!;
    while (!("keywords" in around) && around.kind !== "Function" && around.kind !== "BindingElement") {
      if (around.kind === "Ordering" && !covers(around.key, probe.value)) break;
      around = parents.get(around)!;
    }
    if ("keywords" in around && around.kind !== "From" && around.kind !== "Slice")
      probes.set(around, [...(probes.get(around) ?? []), probe]);
  }
  return probes;
}

/** When it is said again, a function, a query and an `await` are `any`, which must not decide its type. */
function canBeRepeated(value: Expression): boolean {
  let can = value.end - value.start <= LONGEST_VALUE;
  walk(value, (node, parent) => {
    const isPredicate =
      parent === value &&
      parent.kind === "Call" &&
      parent.callee.kind === "Member" &&
      /^(?:any|all|count)$/.test(parent.callee.name.name);
    if (node.kind === "Function" && isPredicate) return false;
    can &&= !["Function", "Class", "Query", "Yield", "Assignment"].includes(node.kind);
    return (can &&= node.kind !== "Unary" || node.operator !== "await");
  });
  return can;
}

/** The values that passed their tests, by their spans in the source. */
export interface Cleared {
  has(span: Span): boolean;
}

/** `errors` are at offsets of the generated text. Where they are not known, nothing is cleared. */
export function clearedBy(errors: readonly Span[] | undefined, { labels }: CheckedFile): Cleared {
  const keyOf = ({ start, end }: Span): string => `${start} ${end}`;
  const passed = new Map<string, boolean>();
  for (const generated of labels) {
    const { label } = generated;
    if (!errors || label.kind !== "probe") continue;
    const key = keyOf(label.span);
    passed.set(key, passed.get(key) !== false && !errors.some((error) => covers(generated, error)));
  }
  return { has: (span) => passed.get(keyOf(span)) === true };
}
