// Translates a request into a statement and the way to read its rows.
import type { Plan, Request } from "../recipe.js";
import { reverse } from "../relations/ordering.js";
import { take } from "../relations/paging.js";
import { decoderOf, Layout, type Tracking } from "../relations/results.js";
import { openPage, pageDecoder } from "../relations/time-order.js";
import { print, type Target } from "../statement/print.js";
import { Select } from "../statement/select.js";
import { numberLiteral, ONE, type Sql } from "../statement/sql.js";
import type { Outside } from "../values/outside.js";
import { refuse } from "../values/refusal.js";
import type { Sequence } from "../values/values.js";
import { Arguments } from "./arguments.js";
import { sequenceOfRecipe } from "./captured.js";
import { callOperator, extremeFirst } from "./operators.js";

export type { Plan };

const goalOf = (request: Request): Request["goal"] => request.goal;
const NO_EXTRAS = (): Sql[] => [];
const extrasOf = ({ tracker }: Request): Tracking["extraColumns"] | undefined =>
  tracker && (tracker.extraColumns ?? NO_EXTRAS);
const adopt: Tracking["adopt"] = (run, table, row, extras, included) =>
  (run[0] as Request).tracker!.adopt(table, row, extras, included, run);

/** Throws a `Refusal` for what has no SQL. */
export function toPlan(request: Outside, target: Target): Plan {
  return withinStack(() => {
    const goal = request.ask(goalOf);
    const source = sequenceOfRecipe(request.derive(({ recipe }: Request) => recipe));
    if (typeof goal === "function") return goal(source, request, target);
    const extraColumns = request.ask(extrasOf);
    return planOf(source, Arguments.passed(goal, request), target, extraColumns && { extraColumns, adopt });
  });
}

export function withinStack<Result>(work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof RangeError) || !error.message.includes("call stack")) throw error;
    refuse(
      "The query is nested too deeply for SQL, or holds an object that contains itself.",
      "Select only the members that are needed.",
    );
  }
}

/** The rows to fetch for each method that gives rows. `single` needs a second one to know that it is wrong. */
const ROW_GOALS: Readonly<Record<string, (source: Sequence, given: Arguments) => Sequence>> = {
  toArray: (source) => source,
  first: (source, given) => take(given.filtered(source), ONE),
  single: (source, given) => take(given.filtered(source), numberLiteral(2)),
  last: (source, given) => take(reverse(given.filtered(source)), ONE),
  minBy: (source, given) => take(extremeFirst(source, given, false), ONE),
  maxBy: (source, given) => take(extremeFirst(source, given, true), ONE),
};

export const GOALS = [...Object.keys(ROW_GOALS), "count", "any", "all", "contains", "sum", "min", "max", "average"];

/** `given` names one of the `GOALS`. */
export function planOf(source: Sequence, given: Arguments, target: Target, tracking?: Tracking): Plan {
  const goal = given.name;
  if (Object.hasOwn(ROW_GOALS, goal)) {
    const layout = new Layout(target.dialect, false, undefined, tracking);
    const page = openPage(ROW_GOALS[goal]!(source, given), target);
    const decode = pageDecoder(page, layout);
    return { ...print(page.select, layout.columns, false, target), decode };
  }

  const layout = new Layout(target.dialect, false, goal);
  const decode = decoderOf(callOperator(source, given), goal, layout);
  const [column, ...others] = layout.columns;
  const [piece, ...rest] = column?.sql.pieces ?? [];
  // `select count(*) from …`, and not `select (select count(*) from …)`.
  const isBare = typeof piece === "object" && piece.kind === "subquery" && rest.length + others.length === 0;
  const printed = isBare
    ? print(piece.select, [{ ...column, sql: piece.column }], piece.aggregate, target)
    : print(new Select(), layout.columns, false, target);
  return { ...printed, decode };
}
