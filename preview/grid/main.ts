// The page that shows a query's rows. It asks for rows as the user comes to need them.
import { MOST_ROWS, PAGE_SIZE, ROOT_TABLE, type FromGrid, type ToGrid } from "../messages.js";
import { drawChart, drawGrid, element } from "./draw.js";
import { Table } from "./table.js";

declare function acquireVsCodeApi(): { postMessage(message: FromGrid): void };

const editor = acquireVsCodeApi();
const part = <Type extends HTMLElement = HTMLButtonElement>(id: string): Type => document.getElementById(id) as Type;
const [filter, view] = [part<HTMLInputElement>("filter"), part<HTMLElement>("view")];

class Run {
  readonly tables: Map<number, Table>;
  /** The query's table, and those that have been opened from it. */
  trail: Table[];
  unanswered = 0;
  milliseconds = 0;
  sql = "";
  failure = "";
  isOver = false;
  isCopying = false;
  showsChart = false;

  constructor(title: string) {
    this.trail = [new Table(ROOT_TABLE, title)];
    this.tables = new Map([[ROOT_TABLE, this.trail[0]!]]);
  }
}

let run = new Run("");
let cursor = { row: 0, column: 0 };
let isDrawDue = false;
const current = (): Table => run.trail.at(-1)!;
/** Whether the run ended before all its rows were read. */
const isPartial = (table: Table): boolean => run.isOver && !table.isComplete && !table.isCut;

function update(): void {
  const table = current();
  const count = run.isCopying ? MOST_ROWS + 1 : table.needed;
  if (!run.isOver && !table.isComplete && count > table.asked) {
    table.asked = count;
    run.unanswered++;
    editor.postMessage({ type: "read", table: table.id, count });
  }
  if (run.isCopying && run.unanswered === 0) {
    run.isCopying = false;
    editor.postMessage({ type: "copy", text: table.toCsv(), rows: table.arranged.length });
  }
  if (!isDrawDue) requestAnimationFrame(draw);
  isDrawDue = true;
}

function draw(): void {
  isDrawDue = false;
  const table = current();
  const { chartColumns } = table;
  const hadFocus = view.contains(document.activeElement) || document.activeElement === document.body;
  const crumbs = run.trail.map(({ title }, index) => {
    const crumb = element("button", { "aria-current": index === run.trail.length - 1 ? "page" : undefined }, title);
    crumb.onclick = () => show(run.trail.slice(0, index + 1));
    return crumb;
  });
  part("trail").replaceChildren(...crumbs);
  view.replaceChildren(run.showsChart && chartColumns ? drawChart(table, chartColumns) : drawGrid(table));
  part("summary").textContent = summaryOf(table);
  part("previous").disabled = table.page === 0;
  part("next").disabled = !table.hasNextPage;
  part("copy").disabled = isPartial(table);
  part("chart").disabled = !chartColumns;
  part("chart").setAttribute("aria-pressed", String(run.showsChart));
  part("cancel").hidden = run.unanswered === 0;
  part("failure").textContent = run.failure;
  part("failure").hidden = run.failure === "";
  part("sql").textContent = run.sql;
  part("statement").hidden = run.sql === "";
  moveCursor(cursor.row, cursor.column, hadFocus && document.hasFocus());
}

function summaryOf(table: Table): string {
  const [total, first] = [table.arranged.length, table.page * PAGE_SIZE];
  const count = (number: number): string => number.toLocaleString("en");
  const shown = `${count(first + 1)}–${count(first + table.shown.length)}`;
  const rows =
    total === 0 ? "No rows" : table.isComplete || table.isCut ? `Rows ${shown} of ${count(total)}` : `Rows ${shown}`;
  const more = table.isCut
    ? `, among the first ${count(MOST_ROWS)}`
    : !table.isComplete && table.hasNextPage
      ? ", and more"
      : "";
  if (isPartial(table)) return total === 0 ? "Stopped before any row" : `${rows}, stopped before the end`;
  if (run.unanswered > 0) return total === 0 ? "Running…" : `${rows}, reading…`;
  return `${rows}${more} · ${run.milliseconds < 10 ? run.milliseconds.toFixed(1) : count(Math.round(run.milliseconds))} ms`;
}

/** One cell at a time is a tab stop. Row 0 is the header. */
function moveCursor(row: number, column: number, takesFocus = true): void {
  const rows = view.querySelector("table")?.rows;
  const line = rows?.[Math.max(0, Math.min(row, rows.length - 1))];
  const cell = line?.cells[Math.max(0, Math.min(column, line.cells.length - 1))];
  if (!cell) return;
  view.querySelector('[tabindex="0"]')?.setAttribute("tabindex", "-1");
  cell.tabIndex = 0;
  cursor = { row: line.rowIndex, column: cell.cellIndex };
  if (takesFocus) cell.focus();
}

function show(trail: Table[]): void {
  run.trail = trail;
  run.showsChart = run.isCopying = false;
  filter.value = current().filter;
  cursor = { row: 0, column: 0 };
  update();
}

/** Sorts by a header, and opens a nested value. */
function activate(): void {
  const table = current();
  const column = [...table.columns][cursor.column]!;
  if (cursor.row === 0) return (table.toggleSort(column), update());
  const id = table.shown[cursor.row - 1]?.get(column)?.table;
  if (id === undefined) return;
  if (!run.tables.has(id)) run.tables.set(id, new Table(id, `${column} of row ${table.page * PAGE_SIZE + cursor.row}`));
  show([...run.trail, run.tables.get(id)!]);
}

function turnPage(by: 1 | -1): void {
  const table = current();
  if (by > 0 ? table.hasNextPage : table.page > 0) table.page += by;
  update();
}

const KEYS: Readonly<Record<string, () => void>> = {
  ArrowUp: () => moveCursor(cursor.row - 1, cursor.column),
  ArrowDown: () => moveCursor(cursor.row + 1, cursor.column),
  ArrowLeft: () => moveCursor(cursor.row, cursor.column - 1),
  ArrowRight: () => moveCursor(cursor.row, cursor.column + 1),
  Home: () => moveCursor(cursor.row, 0),
  End: () => moveCursor(cursor.row, Infinity),
  PageDown: () => turnPage(1),
  PageUp: () => turnPage(-1),
  Enter: activate,
  " ": activate,
  Backspace: () => run.trail.length > 1 && show(run.trail.slice(0, -1)),
  "/": () => filter.focus(),
};

document.onkeydown = (event) => {
  const isInGrid = event.target === document.body || view.contains(event.target as Node);
  if (!isInGrid || event.ctrlKey || event.metaKey || event.altKey || !Object.hasOwn(KEYS, event.key)) return;
  event.preventDefault();
  KEYS[event.key]!();
};
view.onclick = ({ target }) => {
  if (!(target instanceof HTMLTableCellElement)) return;
  moveCursor((target.parentElement as HTMLTableRowElement).rowIndex, target.cellIndex);
  activate();
};
filter.oninput = () => (Object.assign(current(), { filter: filter.value, page: 0 }), update());
part("previous").onclick = () => turnPage(-1);
part("next").onclick = () => turnPage(1);
part("chart").onclick = () => ((run.showsChart = !run.showsChart), update());
part("copy").onclick = () => ((run.isCopying = true), update());
part("cancel").onclick = () => editor.postMessage({ type: "cancel" });
part("failure").onclick = () => editor.postMessage({ type: "reveal" });

window.addEventListener("message", ({ data: message }: MessageEvent<ToGrid>) => {
  switch (message.type) {
    case "started":
      run = new Run(message.title);
      return show(run.trail);
    case "sql":
      run.sql = message.text;
      break;
    case "rows":
      run.tables.get(message.table)!.add(message.rows);
      break;
    case "read":
      run.tables.get(message.table)!.isComplete = message.isComplete;
      run.unanswered = Math.max(0, run.unanswered - 1);
      if (message.table === ROOT_TABLE) run.milliseconds += message.milliseconds;
      break;
    case "failed":
    case "ended":
      // Half of the rows must not be copied as if they were all.
      Object.assign(run, { failure: message.message, unanswered: 0, isCopying: false, isOver: true });
  }
  update();
});
editor.postMessage({ type: "ready" });
