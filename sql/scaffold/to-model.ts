// Makes a model of a database's catalogue. Every name and type of an earlier model stays, unless the settings change it.
import type { Catalog } from "../dialects/catalog.js";
import { MODEL_VERSION, type ColumnDefinition, type Model, type TableDefinition } from "../model.js";
import { associationsOf } from "./associations.js";
import { toColumn } from "./column-types.js";
import { nameTables, requireColumn, type NamedTable } from "./named-table.js";
import { sortedBy } from "./names.js";
import { routinesOf } from "./routines.js";
import { SettingsError, type ScaffoldSettings } from "./settings.js";

export function toModel(
  catalog: Catalog,
  dialect: Model["dialect"],
  settings: ScaffoldSettings,
  previous: Model | undefined,
): { model: Model; notes: string[] } {
  const notes: string[] = [];
  const tables = nameTables(catalog.tables, settings, previous);
  const associations = associationsOf(tables, settings, previous);
  const definitions = tables.map((named) => {
    const own = associations.get(named)!;
    const definition = toDefinition(named, settings, (message) => notes.push(message));
    return [named.property, { ...definition, ...(Object.keys(own).length > 0 && { associations: own }) }];
  });
  const model = {
    version: MODEL_VERSION,
    dialect,
    ...(catalog.caseCollation && { caseCollation: catalog.caseCollation }),
    tables: Object.fromEntries(definitions),
    ...(catalog.routines.length > 0 && { routines: routinesOf(catalog.routines, tables, settings, previous) }),
  };
  return { model, notes };
}

function toDefinition(named: NamedTable, settings: ScaffoldSettings, note: (message: string) => void): TableDefinition {
  const { table } = named;
  const propertyOf = (name: string): string => named.columns.get(name)!;
  const formers = new Map(Object.values(named.former?.columns ?? {}).map((column) => [column.name, column]));
  const chosen = new Map(Object.entries(named.settings.columns ?? {}));
  const columns = Object.fromEntries(
    table.columns.map((column) => {
      const { name } = column;
      const path = [...named.path, "columns", name];
      return [
        propertyOf(name),
        toColumn(column, { settings, own: chosen.get(name), former: formers.get(name), path, note }),
      ];
    }),
  );
  const keys = new Map(table.unique.map((key) => [JSON.stringify(key), key.map(propertyOf)]));
  keys.delete(JSON.stringify(table.key));
  const equalNulls = (table.equalNulls ?? []).map((key) => key.map(propertyOf));
  const version = versionOf(named, columns);
  return {
    name: table.name,
    ...(table.schema !== undefined && { schema: table.schema }),
    ...(table.view && { view: true }),
    ...(table.key.length > 0 && { key: table.key.map(propertyOf) }),
    ...(keys.size > 0 && { unique: sortedBy([...keys.values()], String) }),
    ...(version !== undefined && { version }),
    ...(table.triggers && !table.view && { triggers: true }),
    ...(equalNulls.length > 0 && { equalNulls: sortedBy(equalNulls, String) }),
    ...(table.inherited && { inherited: true }),
    ...(table.cascadesToItself && { cascadesToItself: true }),
    columns,
  };
}

function versionOf(named: NamedTable, columns: Readonly<Record<string, ColumnDefinition>>): string | undefined {
  const { table, settings, former } = named;
  const suits = (property: string): boolean => {
    const { name, type, computed } = columns[property]!;
    return (type === "integer" || type === "bigint") && !computed && !table.key.includes(name);
  };
  if (settings.version === undefined) {
    // To drop it in silence would let other programs, which go by it, overwrite this one's changes.
    const kept = former?.version === undefined ? undefined : named.columns.get(former.columns[former.version]!.name);
    return kept !== undefined && suits(kept) ? kept : undefined;
  }
  const path = [...named.path, "version"];
  const property = named.columns.get(requireColumn(table, settings.version, path))!;
  if (!suits(property)) throw new SettingsError(path, "must name an integer column that can be written and is no key.");
  return property;
}
