import type { CatalogColumn, CatalogRoutine } from "../dialects/catalog.js";
import type { ColumnDefinition, Model, RoutineDefinition } from "../model.js";
import { toColumn } from "./column-types.js";
import { nameColumns, type NamedTable } from "./named-table.js";
import { camelCase, capitalized, precedence, settleAround, sortedBy } from "./names.js";
import type { ScaffoldSettings } from "./settings.js";

const typesOf = ({ parameters }: CatalogRoutine | RoutineDefinition): string =>
  parameters.map(({ declared }) => declared).join();

/** Of the overloads of a name, the one with the fewest parameters keeps it. */
export function routinesOf(
  unsorted: readonly CatalogRoutine[],
  tables: readonly NamedTable[],
  settings: ScaffoldSettings,
  previous: Model | undefined,
): Record<string, RoutineDefinition> {
  const order = (it: CatalogRoutine): string =>
    `${precedence(it.name)} ${it.schema} ${String(it.parameters.length).padStart(3)} ${typesOf(it)}`;
  const routines = sortedBy(unsorted, order);
  const earlier = Object.entries(previous?.routines ?? {});
  const formers = routines.map((routine) => {
    const isNamesake = (it: CatalogRoutine | RoutineDefinition): boolean =>
      it.name === routine.name && (it.schema ?? routine.schema) === (routine.schema ?? it.schema);
    const namesakes = earlier.filter(([, it]) => isNamesake(it));
    const same = namesakes.find(([, it]) => typesOf(it) === typesOf(routine));
    return same ?? (routines.filter(isNamesake).length === 1 ? namesakes[0] : undefined);
  });
  const candidates = routines.map(({ name, schema }, index) => {
    const wanted = camelCase(name);
    const isElsewhere = routines.some((it) => it.schema !== schema && camelCase(it.name) === wanted);
    const suffix = isElsewhere ? `In${capitalized(camelCase(schema!))}` : "";
    return { wanted, otherwise: wanted + suffix, former: formers[index]?.[0] };
  });
  const names = settleAround(candidates, []);

  const toDefinition = (routine: CatalogRoutine, former: RoutineDefinition | undefined): RoutineDefinition => {
    const { name, schema, procedure, many, returns, columns, table } = routine;
    const typed = (column: CatalogColumn, before: ColumnDefinition | undefined): ColumnDefinition =>
      toColumn(column, { settings, former: before, path: [], note: () => {} });
    const properties = nameColumns(columns ?? [], {}, former);
    const fields = columns?.map((it) => [
      properties.get(it.name)!,
      typed(it, former?.columns?.[properties.get(it.name)!]),
    ]);
    return {
      name,
      ...(schema !== undefined && { schema }),
      ...(procedure && { procedure }),
      parameters: routine.parameters.map((it, index) => typed(it, former?.parameters[index])),
      ...(many && { many }),
      ...(returns && { returns: typed(returns, former?.returns) }),
      ...(fields && { columns: Object.fromEntries(fields) }),
      ...(table && { table: tables.find((it) => it.table === table)!.property }),
    };
  };
  return Object.fromEntries(routines.map((it, index) => [names[index]!, toDefinition(it, formers[index]?.[1])]));
}
