// Draws a table's page. Values only ever become text nodes.
import type { Cell } from "../messages.js";
import type { Table } from "./table.js";

const LONGEST_CELL = 1000;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Readonly<Record<string, string | undefined>>,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) if (value !== undefined) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

export function drawGrid(table: Table): HTMLTableElement {
  const columns = [...table.columns];
  const header = (column: string): HTMLElement => {
    const order = table.sort?.column !== column ? undefined : table.sort.descending ? "descending" : "ascending";
    const kind = table.shown[0]?.get(column)?.kind === "number" ? "number" : undefined;
    return element("th", { scope: "col", tabindex: "-1", "aria-sort": order, class: kind }, column);
  };
  const data = (cell: Cell | undefined): HTMLElement => {
    const text = cell && cell.text.length > LONGEST_CELL ? `${cell.text.slice(0, LONGEST_CELL)}…` : (cell?.text ?? "");
    return element("td", { tabindex: "-1", class: cell?.kind, title: text.length > 40 ? text : undefined }, text);
  };
  const rows = table.shown.map((row) => element("tr", {}, ...columns.map((column) => data(row.get(column)))));
  return element(
    "table",
    { role: "grid", "aria-label": table.title },
    element("thead", {}, element("tr", {}, ...columns.map(header))),
    element("tbody", {}, ...rows),
  );
}

/** Bars grow either way from zero. */
export function drawChart(table: Table, [label, value]: readonly [string, string]): HTMLElement {
  const numbers = table.shown.map((row) => row.get(value)?.order ?? 0);
  const [least, most] = [Math.min(0, ...numbers), Math.max(0, ...numbers)];
  const percent = (length: number): string => `${(100 * length) / (most - least || 1)}%`;
  const lines = table.shown.map((row, index) => {
    const bar = element("div", { class: "bar" });
    bar.style.marginLeft = percent(Math.min(0, numbers[index]!) - least);
    bar.style.width = percent(Math.abs(numbers[index]!));
    const text = (column: string): string => row.get(column)?.text ?? "";
    const parts = [
      element("span", {}, text(label)),
      element("div", {}, bar),
      element("span", { class: "number" }, text(value)),
    ];
    return element("li", {}, ...parts);
  });
  return element(
    "figure",
    {},
    element("figcaption", {}, `${value} by ${label}`),
    element("ul", { class: "chart" }, ...lines),
  );
}
