// Reads the parameters of a request that nobody vouches for.
import { describe } from "../arguments.js";
import type { FilterType, PageOptions, PageParameters } from "./types.js";
import { READERS, type Value } from "./values.js";

/** A request that `toPage` cannot serve. The fault is the client's, and the message is fit to show to it. */
export class PageError extends Error {
  override readonly name = "PageError";

  constructor(
    /** The name of the parameter that is at fault. */
    readonly parameter: string,
    fault: string,
  ) {
    super(`The parameter ${quoted(parameter)} ${fault}.`);
  }
}

const EQUALITY = ["eq", "ne"] as const;
const ORDER = ["eq", "ne", "gt", "gte", "lt", "lte"] as const;
const ALL = ["eq", "ne", "gt", "gte", "lt", "lte", "contains", "startsWith"] as const;
export type Operator = (typeof ALL)[number];

export interface Filter {
  readonly column: string;
  readonly operator: Operator;
  readonly value: Value;
}

export interface Sort {
  readonly column: string;
  readonly descending: boolean;
}

export interface PageRequest {
  page: number;
  size: number;
  sorts: Sort[];
  readonly filters: Filter[];
}

const DEFAULT_SIZE = 20;
const MAX_SIZE = 200;
/** The most characters of a request that an error repeats. */
const QUOTED_LENGTH = 60;

export function readRequest(parameters: PageParameters, options: PageOptions): PageRequest {
  const { sort = [], filter = {}, defaultSize, maxSize = Math.max(MAX_SIZE, defaultSize ?? 0) } = options;
  checkOptions(options);
  const request: PageRequest = {
    page: 1,
    size: Math.min(defaultSize ?? DEFAULT_SIZE, maxSize),
    sorts: [],
    filters: [],
  };
  const seen = new Set<string>();
  for (const [name, text] of entriesOf(parameters)) {
    const target = name === "page" || name === "size" || name === "sort" ? name : filterOf(name, filter);
    if (text === "") continue;
    if (seen.has(name)) throw new PageError(name, "is given more than once");
    seen.add(name);
    if (target === "page") request.page = countOf(name, text);
    else if (target === "size") request.size = Math.min(countOf(name, text), maxSize);
    else if (target === "sort") request.sorts = sortsOf(text, sort);
    else request.filters.push({ ...target, value: valueOf(name, text, filter[target.column]!) });
  }
  return request;
}

/** These are the program's mistakes, so they are no `PageError`. */
function checkOptions({ sort = [], filter = {}, defaultSize, maxSize }: PageOptions): void {
  for (const [name, size] of Object.entries({ defaultSize, maxSize })) {
    if (size === undefined || (Number.isSafeInteger(size) && size > 0)) continue;
    throw new RangeError(`'${name}' of 'toPage' needs a whole number of at least 1, but got ${describe(size)}.`);
  }
  if (!Array.isArray(sort))
    throw new TypeError(`'sort' of 'toPage' needs an array of columns, but got ${describe(sort)}.`);
  for (const [column, type] of Object.entries(filter)) {
    if (type === undefined || Object.hasOwn(READERS, type)) continue;
    throw new TypeError(
      `The filter '${column}' of 'toPage' needs one of these types: ${Object.keys(READERS).join(", ")}.`,
    );
  }
}

function entriesOf(parameters: PageParameters): Iterable<readonly [string, string]> {
  if (typeof parameters === "string") return new URLSearchParams(parameters);
  if (typeof parameters !== "object" || parameters === null || parameters instanceof URL)
    throw new TypeError(
      `'toPage' needs a request's parameters, such as 'url.searchParams', but got ${describe(parameters)}.`,
    );
  const entries =
    Symbol.iterator in parameters ? [...(parameters as Iterable<[string, unknown]>)] : Object.entries(parameters);
  return entries.flatMap(([name, given]) =>
    [given ?? []].flat().map((value): [string, string] => {
      if (Object(value) === value) throw new PageError(name, "must be one plain value");
      return [name, String(value)];
    }),
  );
}

function countOf(name: string, text: string): number {
  const count = /^\d+$/.test(text) ? Number(text) : 0;
  if (count < 1) throw new PageError(name, `must be a whole number of at least 1, but is ${quoted(text)}`);
  if (name === "page" && !Number.isSafeInteger(count)) throw new PageError(name, "is too large");
  return count;
}

function sortsOf(text: string, allowed: readonly string[]): Sort[] {
  const sorts: Sort[] = [];
  // In an address, a plus stands for a space.
  for (const item of text.split(",").map((written) => written.trim())) {
    const column = item.replace(/^[-+]/, "");
    if (!allowed.includes(column))
      throw new PageError("sort", `names ${quoted(column)}, which cannot be sorted by${choices(allowed)}`);
    if (!sorts.some((sort) => sort.column === column)) sorts.push({ column, descending: item.startsWith("-") });
  }
  return sorts;
}

function filterOf(name: string, types: NonNullable<PageOptions["filter"]>): Omit<Filter, "value"> {
  const columns = Object.keys(types).filter((column) => types[column]);
  if (columns.includes(name)) return { column: name, operator: "eq" };
  const dot = name.lastIndexOf(".");
  const column = name.slice(0, dot);
  if (dot < 0 || !columns.includes(column))
    throw new PageError(name, `names no column that can be filtered by${choices(columns)}`);
  const allowed = types[column] === "string" ? ALL : types[column] === "boolean" ? EQUALITY : ORDER;
  const operator = allowed.find((known) => known === name.slice(dot + 1));
  if (!operator) throw new PageError(name, `ends in no comparison that a ${types[column]} has${choices(allowed)}`);
  return { column, operator };
}

function valueOf(name: string, text: string, type: FilterType): Value {
  const { read, wanted } = READERS[type];
  const value = read(text);
  if (value === undefined) throw new PageError(name, `must be ${wanted}, but is ${quoted(text)}`);
  return value;
}

function choices(names: readonly string[]): string {
  return names.length > 0 ? `. Choose from: ${names.join(", ")}` : "";
}

function quoted(text: string): string {
  const shown = text.length > QUOTED_LENGTH ? `${text.slice(0, QUOTED_LENGTH)}…` : text;
  return `'${JSON.stringify(shown).slice(1, -1)}'`;
}
