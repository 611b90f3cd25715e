// A table of the catalogue with all that bears on its names: the settings, and what an earlier model called it.
import type { CatalogTable } from "../dialects/catalog.js";
import type { Model, TableDefinition } from "../model.js";
import { camelCase, capitalized, precedence, settleAround, sortedBy } from "./names.js";
import { matches, SettingsError, type ScaffoldSettings, type TableSettings } from "./settings.js";

export interface NamedTable {
  readonly table: CatalogTable;
  readonly property: string;
  /** Each column's property, by its name. */
  readonly columns: ReadonlyMap<string, string>;
  readonly settings: TableSettings;
  /** Where its settings are, or would be. */
  readonly path: readonly string[];
  readonly former: TableDefinition | undefined;
}

export const fullName = ({ name, schema }: { name: string; schema?: string }): string =>
  schema === undefined ? name : `${schema}.${name}`;

const CONNECTION_MEMBERS = ["close", "kysely"];

export function nameTables(
  unsorted: readonly CatalogTable[],
  settings: ScaffoldSettings,
  previous: Model | undefined,
): NamedTable[] {
  const tables = sortedBy(unsorted, ({ name, schema }) => `${precedence(name)} ${schema}`);
  const keys = new Map(Object.keys(settings.tables ?? {}).map((key) => [findTable(tables, key, ["tables", key]), key]));
  const own = (table: CatalogTable): TableSettings => (keys.has(table) ? settings.tables![keys.get(table)!]! : {});
  const earlier = Object.entries(previous?.tables ?? {});
  const formers = tables.map((table) => {
    const namesakes = earlier.filter(([, { name }]) => name === table.name);
    // A model that left schemas to the search path most likely meant `public`.
    const isAlone = table.home === "public" || tables.every((other) => other === table || other.name !== table.name);
    return namesakes.find(([, { schema }]) => (schema === undefined ? isAlone : schema === table.home));
  });
  const candidates = tables.map((table, index) => {
    const [wanted, { schema }] = [camelCase(table.name), table];
    const suffix = CONNECTION_MEMBERS.includes(wanted) ? "Table" : schema ? `In${capitalized(camelCase(schema))}` : "";
    return { wanted, otherwise: wanted + suffix, chosen: own(table).name, former: formers[index]?.[0] };
  });
  return settleAround(candidates, CONNECTION_MEMBERS).map((property, index) => {
    const [table, former] = [tables[index]!, formers[index]?.[1]];
    const path = ["tables", keys.get(table) ?? fullName(table)];
    const chosen = own(table).columns ?? {};
    for (const name of Object.keys(chosen)) requireColumn(table, name, [...path, "columns", name]);
    return { table, property, columns: nameColumns(table.columns, chosen, former), settings: own(table), path, former };
  });
}

export function nameColumns(
  columns: readonly { name: string }[],
  chosen: NonNullable<TableSettings["columns"]>,
  former: Partial<Pick<TableDefinition, "columns" | "associations">> | undefined,
): Map<string, string> {
  const spellings = sortedBy(columns, ({ name }) => precedence(name)).map(({ name }) => name);
  const formers = new Map(Object.entries(former?.columns ?? {}).map(([property, { name }]) => [name, property]));
  const candidates = spellings.map((name) => ({
    wanted: camelCase(name),
    otherwise: camelCase(name),
    chosen: Object.hasOwn(chosen, name) ? chosen[name]!.name : undefined,
    former: formers.get(name),
  }));
  const names = settleAround(candidates, [], Object.keys(former?.associations ?? {}));
  return new Map(spellings.map((spelling, index) => [spelling, names[index]!]));
}

function suggestion(name: string, among: readonly { name: string }[]): string {
  const near = among.find((other) => camelCase(other.name) === camelCase(name));
  return near ? ` Settings use the database's names: write '${near.name}'.` : "";
}

export function findTable(tables: readonly CatalogTable[], name: string, path: readonly string[]): CatalogTable {
  const [found, other] = tables.filter((table) => matches(name, table.name, table.home));
  if (!found) throw new SettingsError(path, `names no table that is read.${suggestion(name, tables)}`);
  if (other) throw new SettingsError(path, `names several tables. Write one, such as '${fullName(found)}'.`);
  return found;
}

export function requireColumn(table: CatalogTable, name: string, path: readonly string[]): string {
  if (table.columns.some((column) => column.name === name)) return name;
  throw new SettingsError(
    path,
    `names '${name}', which is no column of '${table.name}'.${suggestion(name, table.columns)}`,
  );
}
