// A SELECT under construction. It has no column list: whatever is used outside it is exported when it is printed.
import type { ColumnDefinition } from "../model.js";
import { commaList, fragment, native, perDialect, sql, type Sql } from "./sql.js";

export interface Ordering {
  readonly key: Sql;
  readonly descending: boolean;
  readonly nullable: boolean;
  /** The column of times that `key` is computed from. Only the column itself can use an index. */
  readonly time?: { readonly sql: Sql; readonly column: ColumnDefinition } | undefined;
}

export type SetOperator = "union all" | "union" | "intersect" | "except";

export type Body =
  | { readonly kind: "table"; readonly name: string; readonly schema: string | undefined; readonly isStandIn?: true }
  | { readonly kind: "select"; readonly select: Select }
  /** A JSON array, with the columns `key` and `value`. */
  | { readonly kind: "list"; readonly json: Sql }
  /** A source in the database's own SQL. `column` names its only column, if that has no name. */
  | { readonly kind: "sql"; readonly sql: Sql; readonly column?: string | undefined }
  | {
      readonly kind: "set";
      readonly operator: SetOperator;
      readonly sides: Select[];
      /** What each side selects for the columns `c0`, `c1`, …. */
      readonly columns: Sql[][];
    };

/** An item of a FROM clause. */
export class Source {
  left = false;
  readonly on: Sql[] = [];
  /** The joins that reach its to-one associations. They change no row count, so they can be added at any time. */
  readonly followers: Source[] = [];
  /** Columns that tell its rows apart. */
  identity: readonly Sql[] = [];
  /** A column that is never null. */
  marker: Sql | undefined;
  /** The range variable that it is named after. */
  variable: string | undefined;

  constructor(
    readonly body: Body,
    public home: Select,
  ) {}

  column(name: string, binary = false): Sql {
    return fragment([{ kind: "column", source: this, name, binary }]);
  }

  withFollowers(): Source[] {
    return [this, ...this.followers.flatMap((follower) => follower.withFollowers())];
  }
}

export class Select {
  readonly sources: Source[] = [];
  readonly where: Sql[] = [];
  /** A grouped select is wrapped at once, and the printer undoes that where HAVING will do. */
  groupBy: Sql[] | undefined;
  /** The order of its rows, which is printed only where it matters. */
  orderBy: readonly Ordering[] = [];
  /** Whether the select that wraps it depends on that order. */
  feedsInOrder = false;
  limit: Sql | undefined;
  offset: Sql | undefined;
  /** References to what is computed here, by expression. */
  readonly outputs = new Map<Sql, Sql>();
  /** The source that it is the body of. */
  wrapper: Source | undefined;
  /** The window function that it computes. Such a select is wrapped at once, and the printer undoes that where it can. */
  window: Sql | undefined;
  /** Printed last, as a locking clause is. */
  suffix: ((printer: { alias(source: Source): string }) => string) | undefined;

  from(body: Body): Source {
    const source = new Source(body, this);
    this.sources.push(source);
    return source;
  }

  output(expression: Sql, { aggregate = false, binary = false } = {}): Sql {
    let reference = this.outputs.get(expression);
    if (!reference) {
      reference = fragment([{ kind: "output", select: this, sql: expression, aggregate, binary }]);
      this.outputs.set(expression, reference);
    }
    return reference;
  }

  /** A new select of this one's rows, in the same order. */
  wrap(): Select {
    const outer = new Select();
    this.wrapper = outer.from({ kind: "select", select: this });
    outer.orderBy = this.orderBy;
    return outer;
  }

  get isPaged(): boolean {
    return this.limit !== undefined || this.offset !== undefined;
  }

  /** A select of the same rows, to which conditions and joins can be added. */
  unpaged(): Select {
    return this.isPaged ? this.wrap() : this;
  }

  /** A select of the same rows, whose only ordering is each row's position. */
  numbered(): Select {
    const inner = this.unpaged();
    const position = inner.rowNumber([], inner.orderBy);
    const outer = inner.wrap();
    outer.orderBy = [ascending(position)];
    return outer;
  }

  /** Each row's position, from 1, among those with the same `partition`. The caller must wrap this select. */
  rowNumber(partition: readonly Sql[], orderBy: readonly Ordering[]): Sql {
    const clauses = [partition.length > 0 && "partition by $0", orderBy.length > 0 && "order by $1"].filter(Boolean);
    this.window = this.output(
      sql(`row_number() over (${clauses.join(" ")})`, commaList(partition), orderList(orderBy)),
    );
    return this.window;
  }

  /** Expressions that tell its rows apart, as far as its tables have keys. */
  identity(): Sql[] {
    if (this.groupBy) return this.groupBy.map((key) => this.output(key));
    return this.sources.flatMap(({ body, identity }) => (body.kind === "select" ? body.select.identity() : identity));
  }

  /** Whether `identity` tells all its rows apart. */
  get hasIdentity(): boolean {
    const isKeyed = ({ body, identity }: Source): boolean =>
      body.kind === "select" ? body.select.hasIdentity : body.kind !== "sql" && identity.length > 0;
    return this.groupBy !== undefined || this.sources.every(isKeyed);
  }

  /** Whether it is `other`, or is wrapped in it at any depth. */
  isWithin(other: Select): boolean {
    return this === other || (this.wrapper?.home.isWithin(other) ?? false);
  }
}

export function ascending(key: Sql): Ordering {
  return { key, descending: false, nullable: false };
}

/** Nulls are least. */
export function orderList(orderings: readonly Ordering[]): Sql {
  return commaList(
    orderings.map(({ key: exact, descending, nullable, time }, index) => {
      // Microseconds may break ties only where no later key does.
      const isEnough = (order: string): boolean =>
        order === "exactly" || (order === "finer" && index === orderings.length - 1);
      const key = time
        ? perDialect(({ storage }) => (isEnough(storage.timeOrder(time.column)) ? time.sql : exact))
        : exact;
      if (nullable) return native(descending ? "descending" : "ascending", key);
      return sql(descending ? "$0 desc" : "$0", key);
    }),
  );
}
