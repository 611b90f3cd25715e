// Translates a request into a statement and the way to read its rows.
import type { Goal, Request } from "../recipe.js";
import { aggregate, count, exists } from "../relations/aggregates.js";
import { contains } from "../relations/lists.js";
import { decoderOf, Layout, rowDecoder, type Decoder } from "../relations/results.js";
import { take } from "../relations/sequences.js";
import { print, type Target } from "../statement/print.js";
import { Select } from "../statement/select.js";
import { numberLiteral, type Parameter } from "../statement/sql.js";
import { toBoolean } from "../values/conditions.js";
import type { Outside } from "../values/outside.js";
import { refuse } from "../values/refusal.js";
import type { Scalar, Sequence } from "../values/values.js";
import { captured, sequenceOfRecipe } from "./captured.js";

export interface Plan {
  readonly text: string;
  readonly parameters: readonly Parameter[];
  readonly decode: Decoder;
}

const goalOf = (request: Request): Goal => request.goal;

/** Throws a `Refusal` for what has no SQL. */
export function toPlan(request: Outside, target: Target): Plan {
  try {
    return translateRequest(request, target);
  } catch (error) {
    if (!(error instanceof RangeError) || !error.message.includes("call stack")) throw error;
    refuse(
      "The query is nested too deeply for SQL, or holds an object that contains itself.",
      "Select only the members that are needed.",
    );
  }
}

function translateRequest(request: Outside, target: Target): Plan {
  const goal = request.ask(goalOf);
  const source = sequenceOfRecipe(request.derive(({ recipe }: Request) => recipe));
  if (goal === "rows" || goal === "first" || goal === "single") {
    const layout = new Layout(target.dialect, false);
    const { select, element } = (
      goal === "rows" ? source : take(source, numberLiteral(goal === "first" ? 1 : 2))
    ).open();
    const decode = rowDecoder(element, layout);
    return { ...print(select, layout.columns, false, target), decode };
  }

  const layout = new Layout(target.dialect, false, goal);
  const decode = decoderOf(summary(goal, source, request), goal, layout);
  const [column, ...others] = layout.columns;
  const [piece, ...rest] = column?.sql.pieces ?? [];
  // `select count(*) from …`, and not `select (select count(*) from …)`.
  const isBare = typeof piece === "object" && piece.kind === "subquery" && rest.length + others.length === 0;
  const printed = isBare
    ? print(piece.select, [{ ...column, sql: piece.column }], true, target)
    : print(new Select(), layout.columns, false, target);
  return { ...printed, decode };
}

function summary(goal: Exclude<Goal, "rows" | "first" | "single">, source: Sequence, request: Outside): Scalar {
  if (goal === "count") return count(source);
  if (goal === "any") return toBoolean(exists(source));
  if (goal === "contains")
    return toBoolean(contains(source, captured(request.derive(({ argument }: Request) => argument))));
  return aggregate(goal, source);
}
