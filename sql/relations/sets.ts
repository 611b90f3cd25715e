// UNION and its kin.

import { ascending, Select, type SetOperator } from "../statement/select.js";
import { FALSE, numberLiteral, sql, ZERO, type Sql } from "../statement/sql.js";
import { refuse } from "../values/refusal.js";
import { force, merge, refuseSequence } from "../values/reshape.js";
import { blank, describe, type Rows, type Sequence, type Value } from "../values/values.js";
import { groupRows } from "./grouping.js";
import { only, sequence, where } from "./sequences.js";

export type SetOperation = "concat" | "union" | "intersect" | "except";

export function setOperation(operation: SetOperation, first: Sequence, second: Sequence): Sequence {
  if (operation === "concat") return concatenated([first, second]);
  const open = (): Rows => {
    // One union of them all does what a union after each would.
    const sources = operation === "union" ? [...(first.unionOf ?? [first]), second] : [first, second];
    const sides = sources.map((source) => source.open());
    if (sides[0]!.select.orderBy.length === 0) return combine(operation, sides);

    // SQL's own operators forget order, so the rows of all are numbered, listed together, and then grouped.
    const { select, element, side } = inTurn(sides);
    const groups = groupRows(select, element);
    const ofSides = (aggregate: string): Sql =>
      groups.grouped.output(sql(`${aggregate}($0)`, side), { aggregate: true });
    if (operation === "intersect") groups.select.where.push(sql("$0 < $1", ofSides("min"), ofSides("max")));
    if (operation === "except") groups.select.where.push(sql("$0 = 0", ofSides("max")));
    return groups;
  };
  return operation === "union"
    ? { ...sequence(open), unionOf: [...(first.unionOf ?? [first]), second] }
    : sequence(open);
}

/** A chain of `concat` is one flat UNION ALL, since planning a nested one takes the cube of its length. */
export function concatenated(sources: readonly Sequence[], { inOrder = false } = {}): Sequence {
  const parts = sources.flatMap((source) => source.parts ?? [source]);
  const open = (): Rows => {
    const sides = parts.map((part) => part.open());
    const isOrdered = inOrder || sides.some(({ select }) => select.orderBy.length > 0);
    return isOrdered ? inTurn(sides) : combine("union all", sides);
  };
  return inOrder ? sequence(open) : { ...sequence(open), parts };
}

function inTurn(sides: readonly Rows[]): Rows & { side: Sql } {
  const numbered = sides.map((rows) =>
    rows.select.orderBy.length > 0 ? { ...rows, select: rows.select.numbered() } : rows,
  );
  const { select, element, column } = combine("union all", numbered);
  const side = column(sides.map((_, index) => numberLiteral(index)));
  const positions = numbered.map((rows) => rows.select.orderBy[0]?.key ?? ZERO);
  select.orderBy = positions.some((position) => position !== ZERO)
    ? [ascending(side), ascending(column(positions))]
    : [ascending(side)];
  return { select, element, side };
}

function combine(operator: SetOperator, sides: readonly Rows[]): Rows & { column(items: Sql[]): Sql } {
  const select = new Select();
  const columns: Sql[][] = [];
  const source = select.from({ kind: "set", operator, sides: sides.map((rows) => rows.select.unpaged()), columns });
  const column = (items: Sql[], binary = false): Sql => source.column(`c${columns.push(items) - 1}`, binary);
  const element = merge(
    sides.map((rows) => rows.element),
    { leaves: column, mismatch, isSet: true },
  );
  return { select, element: force(element), column };
}

function mismatch(values: readonly Value[]): never {
  if (values.some(({ kind }) => kind === "sequence")) refuseSequence();
  const [a, ...others] = values.filter((value) => value.kind !== "scalar" || value.type !== "none") as [Value];
  const b = others.find((other) => describe(other) !== describe(a)) ?? a;
  const kinds = describe(a) === describe(b) ? "objects with different members" : `${describe(a)} with ${describe(b)}`;
  refuse(`SQL cannot combine ${kinds} in one sequence.`, "Give the rows of both sides the same shape.");
}

/** An array literal's items as rows, in order. */
export function itemsAsRows(items: readonly Value[]): Sequence {
  if (items.length === 0) return where(only<Value>(blank("undefined")), () => ({ sql: FALSE }));
  return sequence(() => inTurn(items.map((element) => ({ select: new Select(), element }))));
}
