// The statements that write given rows to one table, and find them again. Each takes any number of rows.
import type { Session } from "../connection/session.js";
import type { Ask } from "../dialects/catalog.js";
import type { DriverError, Engine } from "../dialects/engine.js";
import { quoted } from "../dialects/names.js";
import { chunked, type GivenRows, type Statement, type Tuple } from "../dialects/writing.js";
import type { ColumnDefinition, Model, TableDefinition } from "../model.js";
import { compose, type Target } from "../statement/print.js";
import { failureIn, raisingVersion } from "./assignments.js";
import { sameKeys, ValidationError, type ValidationIssue } from "./errors.js";
import { selectionOf, type Selection } from "./selection.js";
import { kindOf, refusalOf } from "./validation.js";
import { copyOf, isObject, valueIn, type Values } from "./values.js";

export type Encoder = (value: unknown) => unknown;

export interface RowUpdate {
  /** The row as it is, or at least its key. */
  readonly row: Values;
  readonly values: Values;
}

const POSITION = "linqua position";
const MANY_ROWS = 100;
const NONE: readonly string[] = [];

export class TableWriter {
  readonly definition: TableDefinition;
  readonly names: readonly string[];
  readonly key: readonly string[];
  /** Its name in SQL. */
  readonly sql: string;
  private selections: { returned: Selection; found: Selection } | undefined;

  constructor(
    readonly model: Model,
    readonly property: string,
    private readonly target: Target,
    private readonly engine: Engine,
    /** The spellings of dates that have been looked up in this database. */
    private readonly formats: Map<ColumnDefinition, string>,
  ) {
    this.definition = model.tables[property]!;
    this.names = Object.keys(this.definition.columns);
    this.key = this.definition.key ?? [];
    this.sql = compose(target, (printer) => printer.table(this.definition)).text;
  }

  column(name: string): ColumnDefinition {
    return this.definition.columns[name]!;
  }

  /** For a RETURNING clause. */
  get returned(): Selection {
    return this.selected().returned;
  }

  /** Some of the columns, for a RETURNING clause. */
  returning(names: readonly string[]): Selection {
    const columns = Object.fromEntries(names.map((name) => [name, this.column(name)]));
    return selectionOf(columns, this.target, ({ name }) => quoted(name), true);
  }

  requireWritable(): void {
    if (this.model.version < 2) {
      throw new Error(
        `This model was written by Linqua 0.1 and lacks what a write to '${this.property}' needs. Run 'linqua scaffold' again: names and types stay as they are.`,
      );
    }
    if (this.definition.view) throw new TypeError(`'${this.property}' is a view, and cannot be written.`);
  }

  issue(row: unknown, column: string | undefined, message: string): ValidationIssue {
    return { table: this.property, ...(column !== undefined && { column }), row, message };
  }

  /** Why a property cannot be given a value. */
  refusalOf(name: string, value: unknown, allowsComputed = false): string | undefined {
    if (!Object.hasOwn(this.definition.columns, name)) return this.notAColumn(name);
    const column = this.column(name);
    if (column.computed && !allowsComputed) return "The database computes it, so it cannot be written.";
    return refusalOf(value, column, this.engine.writing);
  }

  notAColumn(name: string): string {
    return Object.hasOwn(this.definition.associations ?? {}, name)
      ? "It is an association, not a column. Give the key, or write through '$track()'."
      : `It is no column. The columns are ${this.names.join(", ")}.`;
  }

  /** A copy of what a row gives, which later changes to the row do not reach. `matchedBy` may name computed columns. */
  checked(row: unknown, issues: ValidationIssue[], matchedBy?: readonly string[]): Values {
    const values: Values = {};
    if (!isObject(row) || row instanceof Promise || Symbol.iterator in row || Symbol.asyncIterator in row) {
      issues.push(this.issue(row, undefined, `A row must be an object, but this is ${kindOf(row)}.`));
      return values;
    }
    for (const name of this.names) {
      const value = valueIn(row, name);
      if (value === undefined) continue;
      const refusal = this.refusalOf(name, value, matchedBy?.includes(name));
      if (refusal) issues.push(this.issue(row, name, refusal));
      else values[name] = copyOf(value);
    }
    for (const name in row) {
      if (!Object.hasOwn(this.definition.columns, name) && row[name] !== undefined)
        issues.push(this.issue(row, name, this.notAColumn(name)));
    }
    return values;
  }

  async dateFormat(ask: Ask, name: string): Promise<string | undefined> {
    const column = this.column(name);
    const known = column.format ?? this.formats.get(column);
    const { writing } = this.engine;
    if (known !== undefined || !writing.dateFormat || !/^(date|timestamp)/.test(column.type)) return known;
    const { format, isSure } = await writing.dateFormat(ask, this.sql, column);
    if (isSure) this.formats.set(column, format);
    return format;
  }

  /** The spelling of dates is looked up only if there are some to write. */
  async encoder(ask: Ask, name: string, hasDates: boolean): Promise<Encoder> {
    const column = this.column(name);
    const encode = this.engine.writing.encoder(column, hasDates ? await this.dateFormat(ask, name) : undefined);
    const keepsNull = column.type !== "json" || column.nullable;
    return (value) => (value === undefined || (value === null && keepsNull) ? value : encode(value));
  }

  /**
   * Gives the stored rows, which both databases return in the order in which they took them. A version starts at 1,
   * unless it has a default. With `unlessTaken`, a row whose values for those columns are taken is left out.
   */
  async insert(session: Session, rows: readonly Values[], unlessTaken?: readonly string[]): Promise<Values[]> {
    const { version } = this.definition;
    const starts = version !== undefined && !this.column(version).generated;
    const whole = starts ? rows.map((row) => ({ ...row, [version]: row[version] ?? 1 })) : rows;
    const names = this.names.filter((name) => whole.some((row) => valueIn(row, name) !== undefined));
    const columns = names.map((name) => this.column(name));
    const taken = unlessTaken?.map((name) => quoted(this.column(name).name)).join(", ");
    const { writing } = this.engine;
    const isKnown = (name: string): boolean =>
      Boolean(writing.storesAsGiven?.(this.column(name))) && whole.every((row) => valueIn(row, name) !== undefined);
    const known = rows.length >= MANY_ROWS && !taken ? names.filter(isKnown) : [];
    const { sql: list, decode } = known.length > 0 ? this.returnedBeside(known, whole) : this.returned;
    const suffix = `${taken ? ` on conflict (${taken}) do nothing` : ""} returning ${list}`;
    const stored: Values[] = [];
    for (const { sql, parameters } of writing.inserts(this.sql, columns, await this.encoded(session, names, whole)))
      for (const raw of (await this.run(session, { sql: sql + suffix, parameters })).rows) stored.push(decode(raw));
    if (!unlessTaken) this.requireCount(stored.length, rows.length, "inserted");
    return stored;
  }

  /**
   * The stored row for each of `rows`, if there is one. With `lock`, no one else can change it until the transaction ends.
   * In the columns `nulls`, a null matches a null.
   */
  async find(
    session: Session,
    rows: readonly Values[],
    { by = this.key, lock = false, nulls = NONE } = {},
  ): Promise<(Values | undefined)[]> {
    const { found } = this.selected();
    const { locking } = this.engine.writing;
    // Writers that take their locks in one order cannot deadlock.
    const order = by.map((name) => `"t".${quoted(this.column(name).name)}`).join(", ");
    const suffix = lock && locking ? ` order by ${order} ${locking.clause('"t"')}` : "";
    const result = new Array<Values | undefined>(rows.length).fill(undefined);
    let offset = -1;
    for (const { given, count } of this.chunks(by, await this.encoded(session, by, rows))) {
      const from = `${given.source} join ${this.sql} as "t" on ${this.matching(by, given, nulls)}`;
      const sql = `select ${found.sql}, ${given.position} as "${POSITION}" from ${from}${suffix}`;
      for (const raw of (await this.run(session, { sql, parameters: given.parameters })).rows) {
        const index = offset + Number(raw[POSITION]);
        if (result[index]) throw sameKeys(this.property);
        result[index] = found.decode(raw);
      }
      offset += count;
    }
    return result;
  }

  /** What triggers have made of rows that were just written. A row that they deleted or gave another key stays as it was. */
  async afterTriggers(session: Session, stored: Values[], by = this.key): Promise<Values[]> {
    if (!this.definition.triggers) return stored;
    const names = by.length > 0 ? by : this.definition.unique?.[0];
    return names
      ? (await this.find(session, stored, { by: names })).map((row, index) => row ?? stored[index]!)
      : stored;
  }

  /** Every update must give values for all of `names`, and must find its row. */
  async update(
    session: Session,
    names: readonly string[],
    updates: readonly RowUpdate[],
    { by = this.key, raisesVersion = true, nulls = NONE } = {},
  ): Promise<void> {
    const keys = await this.encoded(
      session,
      by,
      updates.map(({ row }) => row),
    );
    const changes = await this.encoded(
      session,
      names,
      updates.map(({ values }) => values),
    );
    const { version } = this.definition;
    const raise = raisesVersion && version !== undefined ? [raisingVersion(this.column(version).name, '"t"')] : [];
    let count = 0;
    for (const { given } of this.chunks(
      [...by, ...names],
      keys.map((key, index) => key.concat(changes[index])),
    )) {
      const set = names.map((name, index) => `${quoted(this.column(name).name)} = ${given.values[by.length + index]}`);
      const sql = `update ${this.sql} as "t" set ${[...set, ...raise].join(", ")} from ${given.source} where ${this.matching(by, given, nulls)}`;
      count += Number((await this.run(session, { sql, parameters: given.parameters })).numAffectedRows);
    }
    this.requireCount(count, updates.length, "updated");
  }

  /** A row that is gone already is no fault, since a cascade may have taken it. */
  async delete(session: Session, rows: readonly Values[], by = this.key): Promise<void> {
    const key = by.map((name) => quoted(this.column(name).name));
    let count = 0;
    for (const { given } of this.chunks(by, await this.encoded(session, by, rows))) {
      const sql = this.engine.writing.deleteMatching(this.sql, key, given, this.matching(by, given));
      count += Number((await this.run(session, { sql, parameters: given.parameters })).numAffectedRows);
    }
    if (count < rows.length) {
      const left = (await this.find(session, rows, { by })).filter(Boolean).length;
      this.requireCount(rows.length - left, rows.length, "deleted");
    }
  }

  /** A value that only the database can judge, such as a network address, is refused as the others are. */
  async run(session: Session, { sql, parameters }: Statement): ReturnType<Session["run"]> {
    try {
      return await session.run(sql, parameters);
    } catch (error) {
      const failure = failureIn(error);
      if (failure)
        throw new ValidationError([this.issue(undefined, failure.property, failure.message)], { cause: error });
      if (!(error instanceof Error) || this.engine.faultOf(error as DriverError) !== "value") throw error;
      const message = `The database refused a value: ${error.message.replace(/:? ".*"/s, "")}.`;
      throw new ValidationError([this.issue(undefined, undefined, message)], { cause: error });
    }
  }

  private requireCount(count: number, wanted: number, done: string): void {
    if (count === wanted) return;
    throw new Error(
      `The database ${done} ${count} of ${wanted} rows of '${this.property}', so the write is given up. A trigger, a policy or a cascade may be the cause.`,
    );
  }

  /** Takes the `known` columns from each of `rows` in turn. To have them sent back would be half of an insert's time. */
  private returnedBeside(known: readonly string[], rows: readonly Values[]): Selection {
    const others = this.names.filter((name) => !known.includes(name));
    const { sql, decode } = this.returning(others);
    const empty = Object.fromEntries(this.names.map((name) => [name, null]));
    let position = 0;
    const complete = (raw: unknown): Values => {
      const row: Values = { ...empty };
      const [given, returned] = [rows[position++]!, decode(raw)];
      // No database has a negative zero.
      for (const name of known) row[name] = given[name] === 0 ? 0 : given[name];
      for (const name of others) row[name] = returned[name];
      return row;
    };
    return { sql: sql || "1", decode: complete };
  }

  private selected(): { returned: Selection; found: Selection } {
    return (this.selections ??= {
      returned: this.returning(this.names),
      found: selectionOf(this.definition.columns, this.target, ({ name }) => `"t".${quoted(name)}`),
    });
  }

  private async encoded(session: Session, names: readonly string[], rows: readonly Values[]): Promise<Tuple[]> {
    const encoders: Encoder[] = [];
    for (const name of names)
      encoders.push(
        await this.encoder(
          session.ask,
          name,
          rows.some((row) => row[name] instanceof Date),
        ),
      );
    return rows.map((row) => names.map((name, index) => encoders[index]!(valueIn(row, name))));
  }

  private chunks(names: readonly string[], rows: readonly Tuple[]): { given: GivenRows; count: number }[] {
    const { writing } = this.engine;
    const columns = names.map((name) => this.column(name));
    return chunked(rows, writing.mostRows(names.length)).map((it) => ({
      given: writing.given(columns, it),
      count: it.length,
    }));
  }

  private matching(by: readonly string[], given: GivenRows, nulls = NONE): string {
    const match = (name: string, index: number): string => {
      const column = this.column(name);
      const [stored, value] = [`"t".${quoted(column.name)}`, given.values[index]!];
      const equal = this.engine.writing.matches(column, stored, value);
      return nulls.includes(name) ? `(${equal} or ${stored} is null and ${value} is null)` : equal;
    };
    return by.map(match).join(" and ");
  }
}
