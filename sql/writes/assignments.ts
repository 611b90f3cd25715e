// What an update of a query sets each column to.
import type { ScalarType } from "../dialects/dialect.js";
import { quoted } from "../dialects/names.js";
import { DAY, type Writing } from "../dialects/writing.js";
import type { ColumnDefinition, ModelTable, TableDefinition } from "../model.js";
import { allOf, anyOf, FALSE, numberLiteral, parameter, sql, when, type Run, type Sql } from "../statement/sql.js";
import { isNull, whichOf } from "../values/absence.js";
import { Refusal, refuse } from "../values/refusal.js";
import {
  BLANKS,
  describe,
  isAny,
  isNumber,
  type Blank,
  type Composite,
  type Scalar,
  type Value,
} from "../values/values.js";

/** A parameter that is checked and encoded as an inserted value is, once the plan has been bound. */
export class GivenValue {
  constructor(
    readonly property: string,
    readonly value: unknown,
  ) {}
}

/** A parameter that depends on how the column spells its dates. */
export class DatePattern {
  constructor(
    readonly property: string,
    readonly index: number,
  ) {}
}

export interface Assignment {
  readonly column: ColumnDefinition;
  readonly sql: Sql;
}

export const RAISED_BY_WRITES = "It is the version, which every write raises by itself.";

export const raisingVersion = (column: string, alias: string): string =>
  `${quoted(column)} = coalesce(${alias}.${quoted(column)}, 0) + 1`;

/** What only the database can find out, and the word by which its error tells that. */
const FAILURES = {
  fraction: "It needs an integer, but the expression gave a fraction. Round it, as with 'Math.round'.",
  time: "It holds a day, but the expression gave a time that is not midnight UTC.",
  nan: "The expression gave NaN.",
  element: "The expression needs one element, and found none or several.",
} as const;

/** The column and the message, if an error is one of the `FAILURES`. */
export function failureIn(error: unknown): { property: string; message: string } | undefined {
  const [, name, hex] = /linqua_(fraction|time|nan|element)_([\da-f]+)/.exec((error as Error)?.message) ?? [];
  if (!name) return undefined;
  return { property: Buffer.from(hex!, "hex").toString(), message: FAILURES[name as keyof typeof FAILURES] };
}

export function assignmentsOf(changes: Value, row: Composite, writing: Writing): Assignment[] {
  if (isAny(changes)) return [];
  if (changes.kind !== "composite" || changes.form !== "record" || changes.presence) {
    refuse(
      `'update' needs an object with the new values, but got ${describe(changes)}.`,
      "Write 'update((row) => ({ … }))'. To leave a column alone in some rows, give it 'undefined' there.",
    );
  }
  const table = row.table!.definition;
  return changes.names().flatMap((property) => {
    const value = changes.get(property)!;
    if (value.kind === "scalar" && value.type === "none" && value.blanks.join() === "undefined") return [];
    const given = givenOf(value);
    const column = Object.hasOwn(table.columns, property) ? table.columns[property]! : undefined;
    const current = column && (row.get(property) as Scalar);
    // What a spread of the row brings along is no change.
    if (value === current) return [];
    const fault = faultOf(table, property);
    if (fault) throw new UnwritableColumn(row.table!, property, fault);
    const assigned = given
      ? parameter((run) => new GivenValue(property, given(run)))
      : computed(value, property, column!, current!, writing);
    return { column: column!, sql: assigned };
  });
}

/** The editor shows it as any refusal. At run time it is a `ValidationError`, as it would be in an insert. */
export class UnwritableColumn extends Refusal {
  constructor(
    readonly table: ModelTable,
    readonly property: string,
    readonly fault: string,
  ) {
    super(`'${property}' cannot be set.`, fault);
  }
}

function faultOf({ columns, version }: TableDefinition, property: string): string | undefined {
  if (!Object.hasOwn(columns, property)) return `It is no column. The columns are ${Object.keys(columns).join(", ")}.`;
  if (columns[property]!.computed) return "The database computes it, so it cannot be written.";
  return property === version ? RAISED_BY_WRITES : undefined;
}

/** How to get a value that needs no row. */
function givenOf(value: Value): ((run: Run) => unknown) | undefined {
  if (value.kind === "choice" || value.kind === "sequence") return undefined;
  if (value.kind === "scalar") {
    if (value.outside) return value.outside.read;
    return value.type === "none" && value.blanks.join() === "null" ? () => null : undefined;
  }
  if (value.presence) return undefined;
  if (value.outside) return value.outside.read;
  const members = value.names().map((name) => [name, givenOf(value.get(name)!)] as const);
  if (!members.every(([, read]) => read)) return undefined;
  return value.form === "tuple"
    ? (run) => members.map(([, read]) => read!(run))
    : (run) => Object.fromEntries(members.map(([name, read]) => [name, read!(run)]));
}

function suits(given: ScalarType, wanted: ScalarType): boolean {
  if (given === wanted || given === "none" || given === "any" || given === "unknown") return true;
  if (wanted === "unknown") return isNumber(given) || given === "string" || given === "bytes";
  if (wanted === "decimal") return isNumber(given) || given === "string";
  return isNumber(wanted)
    ? isNumber(given)
    : wanted === "bigint"
      ? given === "integer"
      : wanted === "string" && given === "decimal";
}

function computed(value: Value, property: string, column: ColumnDefinition, current: Scalar, writing: Writing): Sql {
  const isArray = column.type === "array";
  if (value.kind !== "scalar" || !suits(value.type, current.type) || (isArray && !isAny(value) && !value.stored)) {
    const isStructured = current.type === "json";
    refuse(
      isStructured
        ? `SQL cannot make a new value for '${property}' out of a row's own.`
        : `'${property}' holds ${describe(current)}, but is given ${describe(value)}.`,
      isStructured ? "Write it with 'sqlFunction', or change the rows through '$track()'." : undefined,
    );
  }
  const blank = (...kinds: Blank[]): Sql => {
    const possible = value.blanks.filter((kind) => kinds.includes(kind));
    if (possible.length === 0) return FALSE;
    const tests = possible.map((kind) => sql("$0 = $1", whichOf(value), numberLiteral(BLANKS.indexOf(kind))));
    return possible.length === value.blanks.length ? isNull(value) : allOf([isNull(value), anyOf(tests)]);
  };
  const isWhole = current.type === "integer" && (value.type === "float" || value.type === "numeric");
  const isDay = column.type === "date" && value.type === "date" && value.stored?.column.type !== "date";
  const failures: Record<keyof typeof FAILURES, Sql> = {
    fraction: isWhole ? sql(writing.hasFraction, value.sql) : FALSE,
    time: isDay ? sql(`cast($0 as bigint) % ${DAY} <> 0`, value.sql) : FALSE,
    nan: blank("nan"),
    element: blank("empty", "many"),
  };

  const raw = current.stored?.sql ?? current.sql;
  let result = when(blank("undefined"), raw, sql(writing.cast(column), storedForm(value, property, column, writing)));
  for (const [name, fails] of Object.entries(failures)) {
    if (fails === FALSE) continue;
    result = sql(
      "case when $0 then (case when $1 then $2 end) else $3 end",
      fails,
      sql(writing.failure(`linqua_${name}_${Buffer.from(property).toString("hex")}`), raw),
      raw,
      result,
    );
  }
  return result;
}

function storedForm(value: Scalar, property: string, column: ColumnDefinition, writing: Writing): Sql {
  const { stored } = value;
  // A copy keeps what reading would lose, such as microseconds.
  const isAlike = stored?.column.type === column.type && (value.type !== "date" || !writing.datePatterns);
  if (isAlike || (stored && column.type === "array")) return stored.sql;
  if (value.type !== "date") return value.sql;
  const patterns = [0, 1].map((index) => parameter(() => new DatePattern(property, index)));
  return sql(writing.storedDate(column), value.sql, ...patterns);
}
