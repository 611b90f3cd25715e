import { widthOf } from "../report.js";
import { isNested, printable, toJson } from "./values.js";

export type Cells = ReadonlyMap<string, unknown>;

const GAP = "  ";
/** No column is cut to less, which leaves a time whole. */
const NARROWEST = 24;

/** Numbers stand to the right. To fit `room`, the widest texts are cut, and never a number. */
export function drawTable(names: readonly string[], rows: readonly Cells[], room: number): string {
  const columns = names.map((name) => {
    const values = rows.map((row) => row.get(name));
    const isNumber = (value: unknown): boolean => typeof value === "number" || typeof value === "bigint";
    const isNumeric = values.some(isNumber) && values.every((value) => isNumber(value) || value == null);
    const areDays = values.every((value) => !(value instanceof Date) || value.getTime() % 86_400_000 === 0);
    const texts = [name, ...values.map((value) => textOf(value, areDays))].map(printable);
    return { texts, isNumeric, width: texts.reduce((most, text) => Math.max(most, widthOf(text)), 1) };
  });
  const totalWith = (limit: number): number =>
    columns.reduce(
      (sum, { width, isNumeric }) => sum + (isNumeric ? width : Math.min(width, limit)) + GAP.length,
      -GAP.length,
    );
  let limit = room;
  while (limit > NARROWEST && totalWith(limit) > room) limit--;

  const padded = columns.map(({ texts, isNumeric, width: natural }, index) => {
    const width = isNumeric ? natural : Math.min(natural, limit);
    const [heading, ...cells] = texts.map((whole) => {
      const text = cut(whole, width);
      const padding = " ".repeat(width - widthOf(text));
      return isNumeric ? padding + text : index === columns.length - 1 ? text : text + padding;
    });
    return [heading!, "─".repeat(width), ...cells];
  });
  return padded[0]!.map((_, line) => `${padded.map((cells) => cells[line]).join(GAP)}\n`).join("");
}

function textOf(value: unknown, areDays: boolean): string {
  if (value instanceof Date) return (areDays ? value.toJSON().split("T")[0] : value.toJSON()) ?? String(value);
  return isNested(value) ? toJson(value) : String(value ?? "null");
}

function cut(text: string, width: number): string {
  if (widthOf(text) <= width) return text;
  let kept = "";
  let used = 1;
  for (const { segment } of new Intl.Segmenter().segment(text)) {
    if ((used += widthOf(segment)) > width) break;
    kept += segment;
  }
  return `${kept}…`;
}
