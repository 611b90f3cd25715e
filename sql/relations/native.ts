// What the database computes by itself: SQL that a user wrote, and routines.
import type { Dialect } from "../dialects/dialect.js";
import { DIALECTS } from "../dialects/index.js";
import { quoted } from "../dialects/names.js";
import { tableOf, type Model, type ModelTable, type ParameterDefinition, type RoutineDefinition } from "../model.js";
import { rawAround, rawSql, splitAtPlaceholders } from "../statement/raw.js";
import { Select } from "../statement/select.js";
import { commaList, fragment, native, parameter, perDialect, sql, type Sql } from "../statement/sql.js";
import { documentOf, isComputedJson, isJson } from "../values/json.js";
import type { Outside } from "../values/outside.js";
import { Refusal, refuse } from "../values/refusal.js";
import { fromStored, momentOf } from "../values/storage.js";
import { composite, describe, scalar, type Scalar, type Sequence, type Value } from "../values/values.js";
import { tableSequence } from "./rows.js";
import { sequence } from "./sequences.js";

/** JavaScript's names of types, and a model's. */
export const RESULT_TYPES = [
  "boolean",
  "number",
  "string",
  "date",
  "integer",
  "float",
  "numeric",
  "bigint",
  "decimal",
  "text",
  "json",
  "bytes",
] as const;
export type ResultType = (typeof RESULT_TYPES)[number];

const isSmall = (value: number): boolean => Math.abs(value) < 2 ** 31;

/** A value as the database's own functions take it: a column as it is stored, and a date as a time. */
function argumentOf(value: Value): Sql {
  if (value.kind === "composite" && value.outside) {
    const { outside } = value;
    return parameter((run, dialect) => DIALECTS[dialect].storage.collection(outside.read(run)));
  }
  if (value.kind !== "scalar")
    refuse(
      `A function of the database cannot take ${describe(value)}.`,
      "Pass its members. Pass a list through a variable or a hole.",
    );
  if (isComputedJson(value)) return native("jsonArgument", documentOf(value));
  if (value.stored) return value.stored.sql;
  if (value.type === "date") return native("instant", momentOf(value));
  // Many functions take no integer of 64 bits.
  return value.type === "integer" && value.outside?.ask(isSmall) ? native("position", value.sql) : value.sql;
}

const hiddenTable = (name: string): Refusal =>
  new Refusal(
    `The 'with' in the SQL of this function hides the table '${name}', which an argument reads.`,
    "Give it another name.",
  );

export function callSqlText(
  result: ResultType,
  texts: Readonly<Partial<Record<Dialect, string>>>,
  given: readonly Value[],
): Scalar {
  const operands = given.map(argumentOf);
  const call = perDialect(({ name }) => {
    const text = texts[name];
    if (text === undefined)
      return fragment([
        {
          kind: "refused",
          error: new Refusal(`This 'sqlFunction' has no SQL for ${name}.`, `Add '${name}' to its texts.`),
        },
      ]);
    const parts = splitAtPlaceholders(text, true);
    const missing = parts.find((part) => typeof part === "number" && !operands[part]);
    if (missing !== undefined)
      refuse(
        `The SQL of this function uses $${Number(missing) + 1}, but the call has ${given.length} argument${given.length === 1 ? "" : "s"}.`,
      );
    return rawAround(parts, operands, hiddenTable);
  });
  switch (result) {
    case "number":
    case "float":
      return scalar("float", native("asFloat", call), ["null"]);
    case "string":
    case "text":
      return scalar("string", sql("cast($0 as text)", call), ["null"]);
    case "date":
      return scalar("date", native("milliseconds", call), ["null"]);
    default:
      return fromStored(call, { name: "value", type: result, nullable: true });
  }
}

export const givesRows = ({ returns, many }: RoutineDefinition): boolean => many === true || !returns;

export function callRoutine(model: Model, routine: RoutineDefinition, given: readonly Value[]): Value {
  const { name, schema, parameters, returns, columns } = routine;
  const isOmitted = (value: Value): boolean =>
    value.kind === "scalar" && value.type === "none" && value.blanks.join() === "undefined";
  const count = given.findLastIndex((value, index) => !isOmitted(value) || !parameters[index]?.generated) + 1;
  if (count > parameters.length || parameters.slice(count).some(({ generated }) => !generated)) {
    refuse(
      `The function '${name}' takes ${parameters.length} argument${parameters.length === 1 ? "" : "s"}, but the call has ${given.length}.`,
    );
  }
  const operands = given.slice(0, count).map((value, index) => routineArgument(value, parameters[index]!));
  const called = fragment([
    `${schema === undefined ? "" : `${quoted(schema)}.`}${quoted(name)}(`,
    commaList(operands),
    ")",
  ]);
  if (!givesRows(routine)) return fromStored({ ...called, varies: true }, { ...returns!, nullable: true });

  if (returns) {
    return sequence(() => {
      const select = new Select();
      const source = select.from({ kind: "sql", sql: called, column: "value" });
      return {
        select,
        element: fromStored(source.column("value", returns.type === "bytes"), { ...returns, nullable: true }),
      };
    });
  }
  if (routine.table !== undefined) return tableSequence(tableOf(model, routine.table), { kind: "sql", sql: called });
  return sequence(() => {
    const select = new Select();
    const source = select.from({ kind: "sql", sql: called });
    const members = Object.entries(columns ?? {}).map(
      ([property, column]) =>
        [property, fromStored(source.column(column.name, column.type === "bytes"), column)] as const,
    );
    return { select, element: { ...composite("record", new Map(members)), home: source } };
  });
}

/** Cast to the parameter's type, which also chooses among overloads. */
function routineArgument(value: Value, { type, declared, mode }: ParameterDefinition): Sql {
  const operand = argumentFor(type, value);
  return fragment([
    mode === "variadic" ? "variadic " : "",
    ...(declared ? ["cast(", operand, ` as ${declared})`] : [operand]),
  ]);
}

function argumentFor(type: ParameterDefinition["type"], value: Value): Sql {
  const outside = value.kind === "scalar" || value.kind === "composite" ? value.outside : undefined;
  const isPresent = value.kind !== "scalar" || value.type !== "none";
  if (type === "json" && outside && isPresent) return parameter((run) => JSON.stringify(outside.read(run)));
  if (type !== "json" && isJson(value) && !value.stored?.column.items) return native("jsonUnquoted", documentOf(value));
  if (value.kind !== "scalar" || value.type !== "date") return argumentOf(value);
  return type === "timestamptz" ? native("instant", momentOf(value)) : momentOf(value);
}

/** The rows of a statement that a user wrote, which has the table's columns. `statement` is a `SqlStatement`. */
export function rowsOfStatement(table: ModelTable, statement: Outside): Sequence {
  const text = statement.ask(({ sql: written }) => written as string).replace(/[;\s]+$/, "");
  const operands = Array.from({ length: statement.ask(({ parameters }) => parameters.length) }, (_, index) =>
    parameter((run, dialect) => DIALECTS[dialect].storage.raw(statement.read(run).parameters[index])),
  );
  const body = perDialect(({ syntax }) => {
    const parts = splitAtPlaceholders(text, syntax.reusesPlaceholders);
    if (parts.every((part) => typeof part === "string" || operands[part])) return rawSql(parts, operands);
    return fragment([
      {
        kind: "refused",
        error: new Refusal(
          "This SQL has a placeholder that no value is bound to.",
          "Pass values through holes of the 'sql' tag.",
        ),
      },
    ]);
  });
  return tableSequence(table, { kind: "sql", sql: body });
}
