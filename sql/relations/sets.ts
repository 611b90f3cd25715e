// UNION and its kin.
import type { SetOperation } from "../recipe.js";
import { ascending, Select, type SetOperator } from "../statement/select.js";
import { FALSE, numberLiteral, ONE, sql, ZERO, type Sql } from "../statement/sql.js";
import { refuse } from "../values/refusal.js";
import { force, merge, refuseSequence } from "../values/reshape.js";
import { blank, describe, type Rows, type Sequence, type Value } from "../values/values.js";
import { groupRows } from "./grouping.js";
import { only, sequence, where } from "./sequences.js";

export function setOperation(operation: SetOperation, first: Sequence, second: Sequence): Sequence {
  return sequence(() => {
    const [a, b] = [first.open(), second.open()];
    const isOrdered = a.select.orderBy.length > 0 || (operation === "concat" && b.select.orderBy.length > 0);
    if (!isOrdered) return combine(operation === "concat" ? "union all" : operation, a, b);

    // SQL's own operators forget order, so the rows of both are numbered, listed together, and then grouped.
    const { select, element, side } = concatenated(a, b);
    if (operation === "concat") return { select, element };
    const groups = groupRows(select, element);
    const sides = (aggregate: string): Sql => groups.grouped.output(sql(`${aggregate}($0)`, side), { aggregate: true });
    if (operation === "intersect") groups.select.where.push(sql("$0 < $1", sides("min"), sides("max")));
    if (operation === "except") groups.select.where.push(sql("$0 = 0", sides("max")));
    return groups;
  });
}

function concatenated(a: Rows, b: Rows): Rows & { side: Sql } {
  const [left, right] = [a, b].map((rows) => (rows.select.orderBy.length > 0 ? rows.select.numbered() : rows.select));
  const { select, element, column } = combine("union all", { ...a, select: left! }, { ...b, select: right! });
  const side = column(ZERO, ONE);
  select.orderBy = [ascending(side), ascending(column(left!.orderBy[0]?.key ?? ZERO, right!.orderBy[0]?.key ?? ZERO))];
  return { select, element, side };
}

function combine(operator: SetOperator, a: Rows, b: Rows): Rows & { column(a: Sql, b: Sql): Sql } {
  const select = new Select();
  const columns: (readonly [Sql, Sql])[] = [];
  const source = select.from({ kind: "set", operator, sides: [a.select.unpaged(), b.select.unpaged()], columns });
  const column = (left: Sql, right: Sql, binary = false): Sql =>
    source.column(`c${columns.push([left, right]) - 1}`, binary);
  return { select, element: force(merge(a.element, b.element, { leaves: column, mismatch })), column };
}

function mismatch(a: Value, b: Value): never {
  if (a.kind === "sequence" || b.kind === "sequence") refuseSequence();
  const kinds = describe(a) === describe(b) ? "objects with different members" : `${describe(a)} with ${describe(b)}`;
  refuse(`SQL cannot combine ${kinds} in one sequence.`, "Give the rows of both sides the same shape.");
}

/** An array literal's items as rows, in order. */
export function itemsAsRows(items: readonly Value[]): Sequence {
  if (items.length === 0) return where(only<Value>(blank("undefined")), () => ({ sql: FALSE }));
  const numbered = items.map((item, index) => () => ({
    select: new Select(),
    element: item,
    position: numberLiteral(index),
  }));
  const open = numbered.reduce((earlier, next) => () => {
    const [a, b] = [earlier(), next()];
    const { select, element, column } = combine("union all", a, b);
    return { select, element, position: column(a.position, b.position) };
  });
  return sequence(() => {
    const { select, element, position } = open();
    select.orderBy = [ascending(sql("$0 + 0", position))];
    return { select, element };
  });
}
