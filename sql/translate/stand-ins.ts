import { RowStandIn, type StandIn } from "../recipe.js";
import { readRow } from "../relations/rows.js";
import { sequence } from "../relations/sequences.js";
import { Select, type Source } from "../statement/select.js";
import { scalarKindOf } from "../values/parameters.js";
import { ANY, blank, composite, scalar, type Sequence, type Value } from "../values/values.js";

/** Another query, which a rehearsal takes for a table that is named after it. */
export function standInSequence({ label, row }: StandIn): Sequence {
  return sequence(() => {
    const select = new Select();
    const source = select.from({ kind: "table", name: label, schema: undefined, isStandIn: true });
    return { select, element: columnsOf(row, "value", source) };
  });
}

function columnsOf(sample: unknown, name: string, source: Source): Value {
  if (sample instanceof RowStandIn) return readRow(sample.table, source);
  const kind = scalarKindOf(sample);
  if (kind === "null" || kind === "undefined" || kind === "nan") return blank(kind);
  if (kind) return scalar(kind, source.column(name));
  if (typeof sample !== "object" || Symbol.iterator in sample!) return ANY;
  const members = Object.entries(sample!).map(([key, member]) => [key, columnsOf(member, key, source)] as const);
  return { ...composite("record", new Map(members)), home: source };
}
