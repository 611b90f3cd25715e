// The associations that keys give: to a parent, back to its children, and across a link table.
import type { CatalogTable } from "../dialects/catalog.js";
import type { AssociationDefinition, Model } from "../model.js";
import { findTable, requireColumn, type NamedTable } from "./named-table.js";
import { capitalized, settleAround, singular, sortedBy, type Candidate } from "./names.js";
import type { ScaffoldSettings } from "./settings.js";

/** A foreign key, by properties. */
interface Key {
  readonly child: NamedTable;
  readonly parent: NamedTable;
  readonly columns: readonly string[];
  readonly parentColumns: readonly string[];
  /** Whether the database declares it, and so holds to it. */
  readonly isEnforced: boolean;
  readonly name?: string;
  readonly inverse?: string | undefined;
}

type Translate = (owner: NamedTable, definition: AssociationDefinition) => AssociationDefinition;
type Association = Candidate & { readonly definition: AssociationDefinition };

const pairs = (own: readonly string[], other: readonly string[]): Record<string, string> =>
  Object.fromEntries(own.map((name, index) => [name, other[index]!]));
const by = (columns: readonly string[]): string => `By${columns.map(capitalized).join("And")}`;
const properties = (owner: NamedTable, names: readonly string[]): string[] =>
  names.map((name) => owner.columns.get(name)!);

export function associationsOf(
  tables: readonly NamedTable[],
  settings: ScaffoldSettings,
  previous: Model | undefined,
): Map<NamedTable, Record<string, AssociationDefinition>> {
  const named = new Map(tables.map((it) => [it.table, it]));
  const translate = translator(tables, previous);
  const keys = new Map(tables.map((table) => [table, keysOf(table, named, formerKeysOf(table, tables, translate))]));
  const all = [...keys.values()].flat();
  const links = [...keys].flatMap(([table, own]) => (isLink(table, own, all) ? [own, own.toReversed()] : [])) as [
    Key,
    Key,
  ][];

  const ofTable = (table: NamedTable): Record<string, AssociationDefinition> => {
    const formers = new Map<string, string>();
    for (const [name, definition] of Object.entries(table.former?.associations ?? {}))
      formers.set(signature(translate(table, definition)), name);
    const wasSingle = (key: Key): boolean => formers.has(signature(toChildren(key, true).definition));
    const direct = [
      ...keys.get(table)!.map(toParent),
      ...all.flatMap((key) =>
        key.parent === table ? toChildren(key, isUnique(key) && (settings.oneToOne ?? wasSingle(key))) : [],
      ),
    ];
    const across = links.filter(([near]) => near.parent === table).map(([near, far]) => throughLink(near, far));
    const [first, second] = [direct, across].map((group) =>
      group.map((it) => ({ ...it, former: formers.get(signature(it.definition)) })),
    ) as [Association[], Association[]];

    // TypeScript allows no accessor named `constructor`.
    const reserved = [...table.columns.values(), "constructor"];
    // A link table takes no name from the keys that it is made of.
    const names = settleAround(
      first,
      reserved,
      second.flatMap(({ former }) => former ?? []),
    );
    names.push(...settleAround(second, [...reserved, ...names]));
    return Object.fromEntries([...first, ...second].map(({ definition }, index) => [names[index]!, definition]));
  };
  return new Map(tables.map((table) => [table, ofTable(table)]));
}

/** The keys that settings gave an earlier model. They stay until the table's `associations` are set again. */
function formerKeysOf(child: NamedTable, tables: readonly NamedTable[], translate: Translate): Key[] {
  if (child.settings.associations) return [];
  return Object.values(child.former?.associations ?? {}).flatMap((former) => {
    if (!former.optional || former.inverse) return [];
    const { table, on } = translate(child, former);
    const parent = tables.find(({ property }) => property === table);
    const [columns, parentColumns] = [Object.keys(on), Object.values(on)];
    const isWhole = parent && ![...columns, ...parentColumns].includes("");
    return isWhole ? { child, parent, columns, parentColumns, isEnforced: false } : [];
  });
}

/** The same key may be declared twice, or be declared and also named by the settings. */
function keysOf(child: NamedTable, named: ReadonlyMap<CatalogTable, NamedTable>, formers: readonly Key[]): Key[] {
  const keyTo = (parent: NamedTable, own: readonly string[], theirs: readonly string[]): Key => ({
    child,
    parent,
    columns: properties(child, own),
    parentColumns: properties(parent, theirs),
    isEnforced: true,
  });
  const identity = (key: Key): string => JSON.stringify([key.columns, key.parent.property, key.parentColumns]);
  const declared = child.table.foreignKeys.map((key) => keyTo(named.get(key.parent)!, key.columns, key.parentColumns));
  const keys = new Map(sortedBy(declared, identity).map((key) => [identity(key), key]));
  for (const key of formers) if (!keys.has(identity(key))) keys.set(identity(key), key);
  for (const [name, { table, on, inverse }] of Object.entries(child.settings.associations ?? {})) {
    const path = [...child.path, "associations", name];
    const parent = findTable([...named.keys()], table, [...path, "table"]);
    const key = keyTo(
      named.get(parent)!,
      Object.keys(on).map((column) => requireColumn(child.table, column, [...path, "on"])),
      Object.values(on).map((column) => requireColumn(parent, column, [...path, "on"])),
    );
    keys.set(identity(key), { ...key, name, inverse, isEnforced: keys.has(identity(key)) });
  }
  return [...keys.values()];
}

const uniqueKeysOf = (owner: NamedTable): string[][] =>
  [owner.table.key, ...owner.table.unique].filter((key) => key.length > 0).map((key) => properties(owner, key));

const isUnique = ({ child, columns }: Key): boolean =>
  uniqueKeysOf(child).some((key) => key.every((column) => columns.includes(column)));

/** It has two keys and nothing else to say: at most an id, or else a date or what has a default. */
function isLink(owner: NamedTable, keys: readonly Key[], all: readonly Key[]): boolean {
  if (keys.length !== 2 || keys.some(isUnique)) return false;
  const linking = keys.flatMap(({ columns }) => columns);
  const others = owner.table.columns.filter(({ name }) => !linking.includes(owner.columns.get(name)!));
  const isId = (name: string): boolean => owner.table.key.length === 1 && owner.table.key[0] === name;
  const hasPairsOnce = uniqueKeysOf(owner).some((key) => key.every((column) => linking.includes(column)));
  // A table with an id is a thing of its own if a side may be missing, or if other rows belong to it.
  const isThing =
    owner.table.columns.some((column) => column.nullable && !others.includes(column)) ||
    all.some(({ parent }) => parent === owner);
  if (others.length > 0 && !hasPairsOnce && isThing) return false;
  return others.every(
    ({ name, generated, type }) => isId(name) || (hasPairsOnce && (generated || /^(date|timestamp|unix)/.test(type))),
  );
}

function toOneName([column, ...more]: readonly string[], parent: string): string {
  if (more.length > 0) return parent;
  return /^(.+)Id$/.exec(column!)?.[1] ?? (column!.startsWith(parent) ? parent : column + capitalized(parent));
}

function toParent({ parent, columns, parentColumns, isEnforced, name }: Key): Association {
  const wanted = toOneName(columns, singular(parent.property));
  const definition = {
    table: parent.property,
    ...(!isEnforced && { optional: true }),
    on: pairs(columns, parentColumns),
  };
  return { wanted, otherwise: wanted + by(columns), chosen: name, definition };
}

function toChildren({ child, columns, parentColumns, inverse }: Key, isSingle: boolean): Association {
  const wanted = isSingle ? singular(child.property) : child.property;
  const form = isSingle ? { inverse: true, optional: true } : { many: true };
  const definition = { table: child.property, ...form, on: pairs(parentColumns, columns) };
  return { wanted, otherwise: wanted + by(columns), chosen: inverse, definition };
}

function throughLink(near: Key, far: Key): Association {
  const [wanted, link] = [far.parent.property, near.child.property];
  const through = { table: link, on: pairs(far.columns, far.parentColumns) };
  const definition = { table: wanted, many: true, on: pairs(near.parentColumns, near.columns), through };
  const side = near.parent === far.parent ? by(near.columns) : "";
  return { wanted, otherwise: `${wanted}Via${capitalized(link)}${side}`, definition };
}

const signature = ({ table, many = false, inverse = false, on, through }: AssociationDefinition): string =>
  JSON.stringify([table, many, inverse, on, through?.table, through?.on]);

/** Gives an earlier model's association in today's names, which the settings may have changed. */
function translator(tables: readonly NamedTable[], previous: Model | undefined): Translate {
  const successors = new Map(tables.map((table) => [table.former, table]));
  const now = (property: string): NamedTable | undefined =>
    previous!.tables[property] && successors.get(previous!.tables[property]);
  const column = (table: NamedTable | undefined, property: string): string =>
    table?.columns.get(table.former!.columns[property]?.name ?? "") ?? "";
  const on = (from: NamedTable | undefined, old: AssociationDefinition["on"], to: NamedTable | undefined): typeof old =>
    Object.fromEntries(Object.entries(old).map(([own, other]) => [column(from, own), column(to, other)]));
  return (owner, definition) => {
    const { through } = definition;
    const [target, link] = [now(definition.table), through && now(through.table)];
    return {
      ...definition,
      table: target?.property ?? "",
      on: on(owner, definition.on, through ? link : target),
      ...(through && { through: { table: link?.property ?? "", on: on(link, through.on, target) } }),
    };
  };
}
