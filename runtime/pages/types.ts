/** How the text of a filter's value is read. */
export type FilterType = "string" | "number" | "bigint" | "boolean" | "date";

type ColumnOf<T> = unknown extends T ? string : keyof T & string;

/** What a request may ask for. Nothing that is not listed here can be sorted or filtered by. */
export interface PageOptions<T = any> {
  readonly sort?: readonly ColumnOf<T>[];
  readonly filter?: { readonly [Column in ColumnOf<T>]?: FilterType };
  /** The size of a page where the request names none. It is 20, or `maxSize` if that is less. */
  readonly defaultSize?: number;
  /** A request for more rows gets so many. It is 200, or `defaultSize` if that is more. */
  readonly maxSize?: number;
}

export interface Page<T> {
  rows: T[];
  /** The rows that pass the filters, on all pages. */
  total: number;
  /** Counted from 1. */
  page: number;
  /** The most rows on a page. */
  size: number;
  pages: number;
}

/** A `URLSearchParams`, its text, or an object of the kind that web frameworks make of it. */
export type PageParameters = string | Iterable<readonly string[]> | { readonly [name: string]: unknown };
