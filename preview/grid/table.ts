// The rows of one table as far as they are read, and how the user has them arranged.
import { defused } from "../../files/csv/formula.js";
import { MOST_ROWS, PAGE_SIZE, type Cell, type Row } from "../messages.js";

export type Cells = ReadonlyMap<string, Cell>;

const collator = new Intl.Collator(undefined, { numeric: true });

export class Table {
  readonly columns = new Set<string>();
  readonly rows: Cells[] = [];
  isComplete = false;
  /** Whether there are rows past the limit. */
  isCut = false;
  /** How many rows have been asked for. */
  asked = 0;
  page = 0;
  filter = "";
  sort: { readonly column: string; readonly descending: boolean } | undefined;
  #arranged: { readonly key: string; readonly rows: readonly Cells[] } | undefined;

  constructor(
    readonly id: number,
    readonly title: string,
  ) {}

  add(rows: readonly Row[]): void {
    for (const row of rows) {
      this.isCut ||= this.rows.length === MOST_ROWS;
      if (this.isCut) return;
      for (const [column] of row) this.columns.add(column);
      this.rows.push(new Map(row));
    }
  }

  /** One more than is shown tells whether there is a next page. Sorting and filtering take them all. */
  get needed(): number {
    return (this.sort || this.filter ? MOST_ROWS : (this.page + 1) * PAGE_SIZE) + 1;
  }

  get arranged(): readonly Cells[] {
    const key = JSON.stringify([this.rows.length, this.filter, this.sort]);
    if (this.#arranged?.key !== key) this.#arranged = { key, rows: this.arrange() };
    return this.#arranged.rows;
  }

  get shown(): readonly Cells[] {
    return this.arranged.slice(this.page * PAGE_SIZE, (this.page + 1) * PAGE_SIZE);
  }

  get hasNextPage(): boolean {
    return this.arranged.length > (this.page + 1) * PAGE_SIZE;
  }

  /** Ascending, then descending, then as the query gave them. */
  toggleSort(column: string): void {
    const isSame = this.sort?.column === column;
    this.sort = isSame && this.sort?.descending ? undefined : { column, descending: isSame };
    this.page = 0;
  }

  /** A label's column and a number's, if the page has both. */
  get chartColumns(): readonly [label: string, value: string] | undefined {
    const isNumeric = (column: string): boolean => {
      const kinds = new Set(this.shown.map((row) => row.get(column)?.kind ?? "absent"));
      return kinds.has("number") && kinds.size === 1 + Number(kinds.has("absent"));
    };
    const columns = [...this.columns];
    const value = this.sort && isNumeric(this.sort.column) ? this.sort.column : columns.findLast(isNumeric);
    const others = columns.filter((column) => column !== value);
    const label = others.find((column) => !isNumeric(column)) ?? others[0];
    return value === undefined || label === undefined ? undefined : [label, value];
  }

  toCsv(): string {
    const field = (text: string, isText: boolean): string => {
      const safe = isText ? defused(text) : text;
      return /[",\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
    };
    const columns = [...this.columns];
    const fieldOf = (cell: Cell | undefined): string =>
      !cell || cell.kind === "absent" ? "" : field(cell.text, cell.kind !== "number");
    const lines = this.arranged.map((row) => columns.map((column) => fieldOf(row.get(column))));
    return [columns.map((column) => field(column, true)), ...lines].map((line) => `${line.join(",")}\n`).join("");
  }

  private arrange(): readonly Cells[] {
    const { sort } = this;
    const wanted = this.filter.toLowerCase();
    const rows = this.rows.filter(
      (row) => !wanted || [...row.values()].some(({ text }) => text.toLowerCase().includes(wanted)),
    );
    if (!sort) return rows;
    return rows.sort((a, b) => (sort.descending ? -1 : 1) * compare(a.get(sort.column), b.get(sort.column)));
  }
}

/** Absent values come first, as in a query, and then numbers. */
function compare(a: Cell | undefined, b: Cell | undefined): number {
  const rankOf = (cell: Cell | undefined): number =>
    !cell || cell.kind === "absent" ? 0 : cell.order === undefined ? 2 : 1;
  if (rankOf(a) !== rankOf(b) || rankOf(a) === 0) return rankOf(a) - rankOf(b);
  return (a!.order ?? 0) - (b!.order ?? 0) || collator.compare(a!.text, b!.text);
}
