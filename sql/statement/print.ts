// Writes a statement in one dialect. A select's FROM clause is printed last, once all its uses are known.
import type { Dialect, SqlDialect } from "../dialects/dialect.js";
import { DIALECTS } from "../dialects/index.js";
import { quoted } from "../dialects/names.js";
import { wordsOf } from "./raw.js";
import { expressionsOf, referencesOf, referencesOfBody } from "./references.js";
import { orderList, type Select, type Source } from "./select.js";
import {
  allOf,
  fragment,
  ONE,
  type Column,
  type Output,
  type Parameter,
  type Piece,
  type Sql,
  type Subquery,
  type Written,
} from "./sql.js";
import { Rank } from "./template.js";

/** All that the text of a statement depends on, besides the query. */
export interface Target {
  readonly dialect: Dialect;
  /** For the tables that name none. */
  readonly schema?: string | undefined;
  readonly caseCollation?: string | undefined;
  /** Whether a date column may hold text of other forms than its model says. */
  readonly distrustsFormats?: boolean;
}

export interface NamedColumn {
  readonly sql: Sql;
  readonly name?: string;
}

export interface Printed {
  readonly text: string;
  readonly parameters: readonly Parameter[];
}

interface Purpose {
  readonly ordered?: boolean;
  readonly aggregate?: boolean;
}

export function print(select: Select, columns: readonly NamedColumn[], aggregate: boolean, target: Target): Printed {
  return compose(target, (printer) => printer.select(select, columns, { ordered: !aggregate, aggregate }));
}

/** A statement of any kind, whose parts `write` has the printer print. */
export function compose(target: Target, write: (printer: Printer) => string): Printed {
  let printer = new Printer(target);
  let marked = write(printer);
  // An alias may be given before the user's SQL that has the same name is met.
  if (printer.hasCapturedAlias()) marked = write((printer = new Printer(target, printer.words)));
  const { placeholder, reusesPlaceholders } = DIALECTS[target.dialect].syntax;
  const parameters: Parameter[] = [];
  const numbers = new Map<Parameter, number>();
  // No name or literal holds a NUL, so it marks the parameters, which were not printed in the order of the text.
  const parts = marked.split("\0").map((part, position) => {
    if (position % 2 === 0) return part;
    const parameter = printer.parameters[Number(part)]!;
    if (!reusesPlaceholders || !numbers.has(parameter)) numbers.set(parameter, parameters.push(parameter));
    return placeholder(numbers.get(parameter)!);
  });
  return { text: parts.join(""), parameters };
}

/** The first of `name`, `name2`, … that is not taken. A database may ignore the case of names. */
export function freshName(name: string, taken: Set<string>): string {
  let fresh = name;
  for (let count = 2; taken.has(fresh.toLowerCase()); count++) fresh = `${name}${count}`;
  taken.add(fresh.toLowerCase());
  return fresh;
}

/** A database may cut names off at 63 bytes. */
const shortened = (name: string): string => (/^\w{1,50}$/.test(name) ? name : Array.from(name).slice(0, 14).join(""));

export class Printer {
  readonly parameters: Parameter[] = [];
  private readonly scopes: Select[] = [];
  private readonly aliases = new Map<Source, string>();
  private readonly takenAliases = new Set<string>();
  private readonly exports = new Map<Source, { names: Map<Column | Output, string>; taken: Set<string> }>();
  private readonly laterals = new Map<Source, boolean>();
  /** The user's SQL around what is being printed. */
  private readonly around: Written[] = [];

  private readonly dialect: SqlDialect;

  /** `words` are those of the user's SQL, which no alias may be. */
  constructor(
    private readonly target: Target,
    readonly words = new Set<string>(),
  ) {
    this.dialect = DIALECTS[target.dialect];
  }

  select(select: Select, columns: readonly NamedColumn[], purpose: Purpose = {}): string {
    const grouped = purpose.aggregate ? undefined : mergeableGroups(select, columns);
    const numbered = purpose.aggregate ? undefined : mergeableNumbers(select, columns);
    const core = grouped ?? numbered ?? select;
    this.scopes.push(select, core);
    const values = columns.map(({ sql }) => this.whole(sql));
    const where = this.condition(core.where);
    const having = grouped && this.condition(select.where);
    const keys = core.groupBy?.map((key) => this.whole(key));
    const isByNumber =
      numbered &&
      select.orderBy.length === 1 &&
      select.orderBy[0]!.key === numbered.window &&
      !select.orderBy[0]!.descending;
    const orderBy = purpose.ordered || select.isPaged ? (isByNumber ? numbered : select).orderBy : [];
    const orderKeys = orderBy.map(({ key }) => this.whole(key));
    const order = this.piece(orderList(orderBy));
    const from = this.from(core.sources);
    this.scopes.length -= 2;

    const distinct =
      keys?.length &&
      !having &&
      keys.every((key) => values.includes(key)) &&
      [...values, ...orderKeys].every((value) => keys.includes(value));
    // The columns of a join in parentheses may be renamed.
    const keepsNames = !from.includes('join ("');
    const named = values.map((value, index) => {
      const { name } = columns[index]!;
      const hasName = keepsNames && /^"[^"]*"\.("[^"]*")$/.exec(value)?.[1] === quoted(name ?? "");
      return name === undefined || hasName ? value : `${value} as ${quoted(name)}`;
    });
    const noLimit = select.offset && this.dialect.syntax.noLimit;
    return [
      `select ${distinct ? "distinct " : ""}${named.join(", ") || "1"}`,
      from && `from ${from}`,
      where && `where ${where}`,
      // A bare constant would be read as a column's position.
      keys && !distinct && `group by ${keys.join(", ") || "0 + 0"}`,
      having && `having ${having}`,
      order && `order by ${order}`,
      select.limit ? `limit ${this.piece(select.limit)}` : noLimit,
      select.offset && `offset ${this.piece(select.offset)}`,
      select.suffix?.(this),
    ]
      .filter(Boolean)
      .join(" ");
  }

  /** Prints with the sources of `select` in scope. */
  within<Result>(select: Select, work: () => Result): Result {
    this.scopes.push(select, select);
    const result = work();
    this.scopes.length -= 2;
    return result;
  }

  expression(sql: Sql): string {
    return this.whole(sql);
  }

  /** Whether anything printed so far refers to `source`. */
  isUsed(source: Source): boolean {
    return this.aliases.has(source);
  }

  hasCapturedAlias(): boolean {
    return [...this.aliases.values()].some((alias) => this.isWritten(alias));
  }

  private isWritten(name: string): boolean {
    return this.words.size > 0 && wordsOf(name).every((word) => this.words.has(word));
  }

  table({ name, schema = this.target.schema }: { name: string; schema?: string | undefined }): string {
    if (schema !== undefined) return `${quoted(schema)}.${quoted(name)}`;
    for (const { hides } of this.around) if (hides.has(name.toLowerCase())) throw hides.get(name.toLowerCase());
    return quoted(name);
  }

  /** Empty if they always hold. */
  condition(conditions: readonly Sql[]): string {
    const text = this.piece(allOf(conditions));
    return text === "true" ? "" : text;
  }

  /** Backwards, since a source can use the ones before it. */
  private from(sources: readonly Source[]): string {
    const items = sources.toReversed().map((source) => {
      const on = this.condition(source.on);
      const followers = this.followers(source);
      const body = this.body(source);
      if (source === sources[0]) return body + followers;
      const join = source.left ? "left join" : on ? "join" : this.dialect.syntax.crossJoin;
      const suffix = on || source.left ? ` on ${on || "true"}` : "";
      const reached = source.withFollowers().slice(1);
      const usesFollower = referencesOf(source.on).some(
        ({ piece }) => piece.kind === "column" && reached.includes(piece.source),
      );
      return usesFollower && followers
        ? `${join} (${body}${followers})${suffix}`
        : `${join} ${body}${suffix}${followers}`;
    });
    return items.reverse().join(" ");
  }

  private followers(source: Source): string {
    const joins = source.followers.map((follower) => {
      const further = this.followers(follower);
      return this.isUsed(follower)
        ? ` left join ${this.body(follower)} on ${this.condition(follower.on)}${further}`
        : "";
    });
    return joins.join("");
  }

  private body(source: Source): string {
    const { body } = source;
    const alias = this.alias(source);
    if (body.kind === "table") return `${this.table(body)} as ${alias}`;
    if (body.kind === "sql")
      return `${this.piece(body.sql)} as ${alias}${body.column ? `(${quoted(body.column)})` : ""}`;
    if (body.kind === "list") return this.dialect.syntax.list(this.piece(body.json), alias);
    const exported = [...this.exportsOf(source).names];
    const text =
      body.kind === "select"
        ? this.select(
            body.select,
            exported.map(([piece, name]) => ({ sql: fragment([piece]), name })),
            { ordered: body.select.feedsInOrder },
          )
        : body.sides
            .map((side, which) =>
              this.select(
                side,
                body.columns.map((pair, index) => ({ sql: pair[which]!, name: `c${index}` })),
              ),
            )
            .join(` ${body.operator} `);
    if (!this.isLateral(source)) return `(${text}) as ${alias}`;
    const fields = exported.map(([piece, name]) => ({
      name: quoted(body.kind === "set" && piece.kind === "column" ? piece.name : name),
      binary: piece.binary,
    }));
    return this.dialect.syntax.lateral(text, alias, fields);
  }

  private isLateral(source: Source): boolean {
    let lateral = this.laterals.get(source);
    if (lateral === undefined) {
      lateral = referencesOfBody(source.body).some(({ owner }) => owner.isWithin(source.home));
      this.laterals.set(source, lateral);
    }
    return lateral;
  }

  alias(source: Source): string {
    let alias = this.aliases.get(source);
    if (!alias) {
      const name = source.variable ?? (source.body.kind === "table" ? source.body.name : "t");
      do alias = quoted(freshName(shortened(name), this.takenAliases));
      while (this.isWritten(alias));
      this.aliases.set(source, alias);
    }
    return alias;
  }

  private exportsOf(source: Source): { names: Map<Column | Output, string>; taken: Set<string> } {
    let exports = this.exports.get(source);
    // The keywords could be read as these columns.
    if (!exports) this.exports.set(source, (exports = { names: new Map(), taken: new Set(["true", "false"]) }));
    return exports;
  }

  /** A fragment that stands alone, and so needs no parentheses even if it is an output printed in place. */
  private whole(sql: Sql): string {
    const [only, ...more] = sql.pieces;
    const isInPlace = typeof only === "object" && only.kind === "output" && this.scopes.includes(only.select);
    return isInPlace && more.length === 0 ? this.whole(only.sql) : this.piece(sql);
  }

  private piece(piece: Piece): string {
    if (typeof piece === "string") return piece;
    switch (piece.kind) {
      case "sql":
        return piece.pieces.map((inner) => this.piece(inner)).join("");
      case "perDialect":
        return this.piece(piece.forms.get(this.dialect)!);
      case "written": {
        for (const word of piece.words) this.words.add(word);
        this.around.push(piece);
        const text = this.piece(piece.sql);
        this.around.pop();
        return text;
      }
      case "caseCollation":
        return this.target.caseCollation ? ` collate ${quoted(this.target.caseCollation)}` : "";
      case "refused":
        throw piece.error;
      case "parameter":
        if (!this.parameters.includes(piece)) this.parameters.push(piece);
        return `\0${this.parameters.indexOf(piece)}\0`;
      case "subquery":
        return `(${this.select(piece.select, [{ sql: piece.column }], { aggregate: piece.aggregate })}${this.fence(piece)})`;
      case "column":
        if (!this.scopes.includes(piece.source.home)) return this.exported(piece, piece.source.home);
        if (this.isJson(piece.source)) return this.field(piece.source, piece);
        return `${this.alias(piece.source)}.${quoted(piece.name)}`;
      case "output":
        if (!this.scopes.includes(piece.select)) return this.exported(piece, piece.select);
        return piece.sql.rank < Rank.atom ? `(${this.piece(piece.sql)})` : this.piece(piece.sql);
    }
  }

  /** An OFFSET keeps an EXISTS an ordinary subquery. */
  private fence({ select, column }: Subquery): string {
    if (!this.dialect.syntax.fencesExists || column !== ONE || select.offset) return "";
    const owners = referencesOfBody({ kind: "select", select }).map(({ owner }) => owner);
    const levels = new Set(owners.map((owner) => this.scopes.findLastIndex((scope) => owner.isWithin(scope)) >> 1));
    return levels.size > 1 ? " offset 0" : "";
  }

  /** Reaches into a wrapped select, through the wrapper that is in scope. */
  private exported(piece: Column | Output, owner: Select): string {
    let wrapper = owner.wrapper!;
    while (!this.scopes.includes(wrapper.home)) wrapper = wrapper.home.wrapper!;
    return this.field(wrapper, piece);
  }

  private isJson(source: Source): boolean {
    return (
      this.dialect.syntax.lateralField !== undefined &&
      (source.body.kind === "select" || source.body.kind === "set") &&
      this.isLateral(source)
    );
  }

  private field(source: Source, piece: Column | Output): string {
    const { names, taken } = this.exportsOf(source);
    if (!names.has(piece)) names.set(piece, freshName(shortened(suggestedName(piece)), taken));
    if (!this.isJson(source)) return `${this.alias(source)}.${quoted(names.get(piece)!)}`;
    return this.dialect.syntax.lateralField!(this.alias(source), [...names.keys()].indexOf(piece), piece.binary);
  }
}

function suggestedName(piece: Piece | undefined): string {
  if (typeof piece !== "object") return /^[a-z_]+(?=\()/.exec(piece ?? "")?.[0] ?? "value";
  if (piece.kind === "column") return piece.name;
  return suggestedName(piece.kind === "output" ? piece.sql.pieces[0] : undefined);
}

/** The grouped select that `select` merely filters, orders and projects. Aggregates cannot stand in subqueries. */
function mergeableGroups(select: Select, columns: readonly NamedColumn[]): Select | undefined {
  const [source, ...more] = select.sources;
  if (select.groupBy || more.length > 0 || source?.body.kind !== "select" || source.followers.length > 0)
    return undefined;
  const grouped = source.body.select;
  if (!grouped.groupBy) return undefined;
  const references = referencesOf([...columns.map(({ sql }) => sql), ...expressionsOf(select)]);
  return references.some(({ owner, inSubquery }) => inSubquery && owner === grouped) ? undefined : grouped;
}

/** The numbered select that `select` merely orders and projects. A window function can stand nowhere else. */
function mergeableNumbers(select: Select, columns: readonly NamedColumn[]): Select | undefined {
  const [source, ...more] = select.sources;
  if (select.groupBy || select.window || select.where.length + more.length > 0) return undefined;
  if (source?.body.kind !== "select" || source.followers.length > 0 || !source.body.select.window) return undefined;
  const numbered = source.body.select;
  const references = referencesOf([...columns.map(({ sql }) => sql), ...expressionsOf(select)]);
  return references.some(({ piece, inSubquery }) => inSubquery && piece === numbered.window!.pieces[0])
    ? undefined
    : numbered;
}
