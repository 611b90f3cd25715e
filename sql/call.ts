// `db.$call`: runs a function or a procedure now.
import { DIALECTS } from "./dialects/index.js";
import { quoted } from "./dialects/names.js";
import type { ColumnDefinition, RoutineDefinition } from "./model.js";
import { compose } from "./statement/print.js";
import { selectionOf } from "./writes/selection.js";
import type { Store } from "./writes/store.js";
import { refusalOf } from "./writes/validation.js";
import { ValidationError } from "./writes/errors.js";
import type { Values } from "./writes/values.js";

export function routineCalls(store: Store): Readonly<Record<string, (...given: unknown[]) => Promise<unknown>>> {
  const calls = Object.entries(store.model.routines ?? {}).map(([name, routine]) => [
    name,
    (...given: unknown[]) => call(store, name, routine, given),
  ]);
  return Object.freeze(Object.fromEntries(calls));
}

async function call(store: Store, name: string, routine: RoutineDefinition, given: unknown[]): Promise<unknown> {
  const { model, session, target } = store;
  const { text, parameters } = invocation(store, name, routine, given);
  if (routine.procedure) {
    const [raw] = (await session.run(`call ${text}`, parameters)).rows;
    return routine.columns && outputsOf(store, routine.columns, raw);
  }
  const { returns, table, many } = routine;
  const columns = returns ? { value: returns } : table === undefined ? routine.columns : model.tables[table]!.columns;
  if (!columns) return void (await session.run(`select ${text}`, parameters));

  // A function that gives one row may give none, which arrives as a row of nulls.
  const loose = Object.fromEntries(
    Object.entries(columns).map(([key, column]) => [key, { ...column, nullable: true }]),
  );
  const { sql, decode } = selectionOf(loose, target, (column) => `"r".${returns ? '"value"' : quoted(column.name)}`);
  const { rows } = await session.run(`select ${sql} from ${text} as "r"${returns ? ' ("value")' : ""}`, parameters);
  const results = rows.map(decode).map((row) => (returns ? row.value : row));
  if (many) return results;
  return table !== undefined && Object.values(results[0]).every((value) => value === null) ? null : results[0];
}

function invocation(
  { session, target }: Store,
  name: string,
  routine: RoutineDefinition,
  given: readonly unknown[],
): { text: string; parameters: unknown[] } {
  const { writing } = session.engine;
  const inputs = routine.parameters.filter(({ mode }) => mode !== "out");
  const count = given.findLastIndex((value) => value !== undefined) + 1;
  const fewest = inputs.filter(({ generated }) => !generated).length;
  if (count < fewest || count > inputs.length) {
    const wanted = fewest === inputs.length ? fewest : `${fewest} to ${inputs.length}`;
    throw new TypeError(
      `'$call.${name}' takes ${wanted} ${inputs.length === 1 ? "argument" : "arguments"}, but got ${count}.`,
    );
  }
  const parameters: unknown[] = [];
  let hasSkipped = false;
  const list = routine.parameters.flatMap((parameter) => {
    const value = parameter.mode === "out" ? null : given[inputs.indexOf(parameter)];
    if (value === undefined && parameter.generated) return ((hasSkipped = true), []);
    const message = refusalOf(value, parameter, writing);
    if (message) throw new ValidationError([{ table: name, column: parameter.name, row: given, message }]);
    const mark = DIALECTS[target.dialect].syntax.placeholder(
      parameters.push(value === null ? null : writing.encoder(parameter, undefined)(value)),
    );
    // After one that is left to its default, the others must go by name.
    const prefix = `${parameter.mode === "variadic" ? "variadic " : ""}${hasSkipped ? `${quoted(parameter.name)} => ` : ""}`;
    return prefix + writing.cast(parameter).replace("$0", () => mark);
  });
  return { text: `${compose(target, (printer) => printer.table(routine)).text}(${list.join(", ")})`, parameters };
}

/** Nothing can select from a procedure. So its outputs, as the driver parsed them, go back to be read as columns are. */
async function outputsOf(
  { session, target }: Store,
  columns: Readonly<Record<string, ColumnDefinition>>,
  raw: Values,
): Promise<Values> {
  const { placeholder } = DIALECTS[target.dialect].syntax;
  const { cast, resent } = session.engine.writing;
  const all = Object.values(columns);
  const { sql, decode } = selectionOf(columns, target, (column, index) =>
    cast(column).replace("$0", () => placeholder(index + 1)),
  );
  const values = all.map((column) => resent?.(raw[column.name], column) ?? null);
  return decode((await session.run(`select ${sql}`, values)).rows[0]);
}
