// Gives a database's tables, columns and foreign keys their names in JavaScript.
import {
  MODEL_VERSION,
  type AssociationDefinition,
  type ColumnDefinition,
  type Model,
  type TableDefinition,
} from "../model.js";
import type { Dialect } from "../statement/sql.js";
import type { Catalog, CatalogTable, ForeignKey } from "../dialects/catalog.js";
import { camelCase, capitalized, settle, singular, sortedBy, type Claim } from "./names.js";

/** A name that is in camelCase already has the first claim to it. */
const precedence = (name: string): string => `${camelCase(name)} ${Number(camelCase(name) !== name)} ${name}`;

const CONNECTION_MEMBERS = ["close", "kysely"];

export function toModel({ tables: unsorted, caseCollation }: Catalog, dialect: Dialect): Model {
  const tables = sortedBy(unsorted, ({ name, schema }) => `${precedence(name)} ${schema}`);
  const claims = tables.map(({ name, schema }): Claim => {
    const wanted = camelCase(name);
    const suffix = CONNECTION_MEMBERS.includes(wanted) ? "Table" : schema ? `In${capitalized(camelCase(schema))}` : "";
    return { wanted, otherwise: wanted + suffix };
  });
  const names = settle(claims, CONNECTION_MEMBERS);
  const naming: Naming = new Map(
    tables.map((table, index) => [table, { name: names[index]!, columns: columnNames(table) }]),
  );
  const definitions = tables.map((table) => [naming.get(table)!.name, toDefinition(table, naming)]);
  return {
    version: MODEL_VERSION,
    dialect,
    ...(caseCollation && { caseCollation }),
    tables: Object.fromEntries(definitions),
  };
}

type Naming = ReadonlyMap<CatalogTable, { readonly name: string; readonly columns: ReadonlyMap<string, string> }>;

function columnNames({ columns }: CatalogTable): Map<string, string> {
  const spellings = sortedBy(columns, ({ name }) => precedence(name)).map(({ name }) => name);
  const names = settle(
    spellings.map((name) => ({ wanted: camelCase(name), otherwise: camelCase(name) })),
    [],
  );
  return new Map(spellings.map((spelling, index) => [spelling, names[index]!]));
}

function toDefinition(table: CatalogTable, naming: Naming): TableDefinition {
  const { columns } = naming.get(table)!;
  const brief = ({ nullable, generated, ...rest }: ColumnDefinition): ColumnDefinition => ({
    ...rest,
    ...(nullable && { nullable }),
    ...(generated && { generated }),
  });
  const associations = associationsOf(table, naming);
  // TypeScript allows no accessor named `constructor`.
  const names = settle(associations, [...columns.values(), "constructor"]);
  return {
    name: table.name,
    ...(table.schema !== undefined && { schema: table.schema }),
    ...(table.key.length > 0 && { key: table.key.map((name) => columns.get(name)!) }),
    columns: Object.fromEntries(table.columns.map((column) => [columns.get(column.name)!, brief(column)])),
    ...(names.length > 0 && {
      associations: Object.fromEntries(associations.map(({ definition }, index) => [names[index]!, definition])),
    }),
  };
}

/** The same key may be declared twice. */
function distinctKeys(table: CatalogTable, naming: Naming): ForeignKey[] {
  const signature = (key: ForeignKey): string =>
    JSON.stringify([key.columns, naming.get(key.parent)!.name, key.parentColumns]);
  return [...new Map(sortedBy(table.foreignKeys, signature).map((key) => [signature(key), key])).values()];
}

function toOneName([column, ...more]: readonly string[], parent: string): string {
  if (more.length > 0) return parent;
  return /^(.+)Id$/.exec(column!)?.[1] ?? (column!.startsWith(parent) ? parent : column + capitalized(parent));
}

function associationsOf(table: CatalogTable, naming: Naming): (Claim & { definition: AssociationDefinition })[] {
  const properties = (owner: CatalogTable, names: readonly string[]): string[] =>
    names.map((name) => naming.get(owner)!.columns.get(name)!);
  const pairs = (own: readonly string[], other: readonly string[]): Record<string, string> =>
    Object.fromEntries(own.map((name, index) => [name, other[index]!]));
  const by = (columns: readonly string[]): string => `By${columns.map(capitalized).join("And")}`;

  const toOne = distinctKeys(table, naming).map(({ columns, parent, parentColumns }) => {
    const [own, target] = [properties(table, columns), naming.get(parent)!.name];
    const wanted = toOneName(own, singular(target));
    const definition = { table: target, on: pairs(own, properties(parent, parentColumns)) };
    return { wanted, otherwise: wanted + by(own), definition };
  });
  const toMany = [...naming].flatMap(([child, { name }]) =>
    (child.foreignKeys.some(({ parent }) => parent === table) ? distinctKeys(child, naming) : [])
      .filter(({ parent }) => parent === table)
      .map(({ columns, parentColumns }) => {
        const theirs = properties(child, columns);
        const definition = { table: name, many: true, on: pairs(properties(table, parentColumns), theirs) };
        return { wanted: name, otherwise: name + by(theirs), definition };
      }),
  );
  return [...toOne, ...toMany];
}
