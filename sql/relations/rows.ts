// Tables as sequences, and their rows as objects whose associations can be followed.
import { UNKNOWN_COLLATION } from "../dialects/dialect.js";
import { DIALECTS } from "../dialects/index.js";
import {
  tableOf,
  type AssociationDefinition,
  type ColumnDefinition,
  type ModelTable,
  type TableDefinition,
} from "../model.js";
import { ascending, Select, Source } from "../statement/select.js";
import { allOf, fragment, perDialect, sql, type Sql } from "../statement/sql.js";
import { refuse } from "../values/refusal.js";
import { fromStored } from "../values/storage.js";
import {
  ANY,
  describe,
  isAny,
  memoized,
  type Composite,
  type Scalar,
  type Sequence,
  type Value,
} from "../values/values.js";
import { element } from "./elements.js";
import { selectMany } from "./joins.js";
import { orderBy } from "./ordering.js";
import { map, where } from "./sequences.js";

/** `body` is where the rows come from, if not from the table itself. */
export function tableSequence(table: ModelTable, body = bodyOf(table)): Sequence {
  const open = (): { select: Select; element: Composite } => {
    const select = new Select();
    return { select, element: readRow(table, select.from(body)) };
  };
  return { kind: "sequence", open };
}

function bodyOf({ definition: { name, schema } }: ModelTable): Source["body"] {
  return { kind: "table", name, schema };
}

const assumed = new WeakMap<ModelTable, TableDefinition["columns"]>();

/** A model of format 1 says less of its columns, so whatever may hold of them is assumed. */
function columnsOf(table: ModelTable): TableDefinition["columns"] {
  const { model, definition } = table;
  if (model.version > 1) return definition.columns;
  if (!assumed.has(table)) {
    const { storage } = DIALECTS[model.dialect];
    assumed.set(
      table,
      Object.fromEntries(
        Object.entries(definition.columns).map(([name, column]) => [name, storage.assume(column, definition)]),
      ),
    );
  }
  return assumed.get(table)!;
}

export function readRow(table: ModelTable, source: Source): Composite {
  const { key = [] } = table.definition;
  const columns = columnsOf(table);
  const raw = memoized((name) => source.column(columns[name]!.name, columns[name]!.type === "bytes"));
  const required = [...key, ...Object.keys(columns)].find(
    (name) => !columns[name]!.nullable && !columns[name]!.mayHoldNull,
  );
  source.identity = key.map(raw);
  source.marker = required === undefined ? undefined : raw(required);
  return rowOf(table, (name) => fromStored(raw(name), columns[name]!), source);
}

/** Without a `home` to join them to, associations are read by subqueries. */
export function rowOf(table: ModelTable, column: (name: string) => Scalar, home: Source | undefined): Composite {
  const { columns, associations = {} } = table.definition;
  const get = memoized((name): Value | undefined => {
    if (Object.hasOwn(columns, name)) return column(name);
    return Object.hasOwn(associations, name) ? follow(row, name, associations[name]!) : undefined;
  });
  const names = Object.keys(columns);
  const row: Composite = {
    kind: "composite",
    form: "record",
    names: () => names,
    get,
    table,
    home,
    selfNulling: true,
    rebuild: (others, source) => rowOf(table, others, source),
  };
  return row;
}

function follow(row: Composite, name: string, { table, many, inverse, on, through }: AssociationDefinition): Value {
  const { model } = row.table!;
  const target = tableOf(model, table);
  const rowsFor = (from: Value, other: ModelTable, links: Links, isParent: boolean): Sequence =>
    where(tableSequence(other), (candidate) => ({ sql: matches(from, links, candidate, isParent) }));
  if (through) {
    const links = rowsFor(row, tableOf(model, through.table), on, true);
    return selectMany(links, (link) => rowsFor(link, target, through.on, false));
  }
  const isParent = Boolean(many || inverse);
  const related = rowsFor(row, target, on, isParent);
  if (many) return related;

  // Even a required key may lead nowhere: a database need not enforce it, or may hide the row from this user.
  if (!row.home) return element(related, "null", { isUnique: true });
  const source = new Source(bodyOf(target), row.home.home);
  source.variable = name;
  row.home.followers.push(source);
  const joined = readRow(target, source);
  source.on.push(matches(row, on, joined, isParent));
  return { ...joined, presence: { ...(joined.get(Object.values(on)[0]!) as Scalar), blanks: ["null"] } };
}

type Links = AssociationDefinition["on"];

/** One column of a foreign key, in the parent or in the child. */
interface End {
  readonly value: Scalar;
  readonly column: ColumnDefinition;
}

/** `isParent` says that `candidate` holds the foreign key, and not `row`. */
function matches(row: Value, links: Links, candidate: Value, isParent: boolean): Sql {
  const end = (of: Composite, name: string): End => ({
    value: of.get(name) as Scalar,
    column: columnsOf(of.table!)[name]!,
  });
  return allOf(
    Object.entries(links).map(([own, other]) => {
      const [near, far] = [end(row as Composite, own), end(candidate as Composite, other)];
      if (near.value.type !== "string" || far.value.type !== "string") return linked(far.value, near.value);
      return isParent ? linkedText(near, far) : linkedText(far, near);
    }),
  );
}

/** A foreign key holds by the database's own equality. */
function linked(a: Scalar, b: Scalar): Sql {
  const isRaw = a.stored && b.stored;
  return sql("$0 = $1", isRaw ? a.stored!.sql : a.sql, isRaw ? b.stored!.sql : b.sql);
}

/** It holds by the parent's collation, whatever the child's is. The parent comes first, where a database goes by that. */
function linkedText(parent: End, child: End): Sql {
  if (parent.column.type !== "caseless" && parent.column.collation === undefined) {
    const isChildBlind = child.column.type === "caseless" && child.column.collation !== UNKNOWN_COLLATION;
    return isChildBlind ? sql("$0 = $1", parent.value.sql, child.value.sql) : linked(parent.value, child.value);
  }
  const operand = ({ value, column }: End): Sql =>
    (["caseless", "char"].includes(column.type) && value.stored?.sql) || value.sql;
  // A row that has been through a union, or the like, has only the text that was read from its column.
  const areStored = [parent, child].every(({ value, column }) => value.stored || column.type !== "caseless");
  return perDialect(({ storage }) => {
    const suffix = storage.asKey(parent.column, areStored);
    const side = (end: End): Sql => (suffix ? fragment(["(", operand(end), `)${suffix}`]) : operand(end));
    return sql("$0 = $1", side(parent), side(child));
  });
}

/** The row with some of its associations among its own members. `wanted` is the argument of `include`. */
export function including(row: Value, wanted: Value): Value {
  if (isAny(row) || isAny(wanted)) return ANY;
  if (row.kind !== "composite" || !row.table)
    refuse(
      `'include' needs the rows of a table, but each element is ${describe(row)}.`,
      "Select the associations that are wanted.",
    );
  if (wanted.kind !== "composite" || wanted.form !== "record")
    refuse("'include' needs an object, such as '{ orders: true }'.");
  const { name: tableName, associations = {} } = row.table.definition;
  const added = wanted.names().filter((name) => {
    if (!Object.hasOwn(associations, name))
      refuse(
        `The table '${tableName}' has no association '${name}'.`,
        `It has: ${Object.keys(associations).join(", ") || "none"}.`,
      );
    const choice = wanted.get(name)!;
    return choice.kind !== "scalar" || (choice.outside?.ask(Boolean) ?? true);
  });
  const get = memoized((name) => {
    const member = row.get(name);
    if (!member || !added.includes(name)) return member;
    const further = wanted.get(name)!;
    const extended = (other: Value): Value => (further.kind === "composite" ? including(other, further) : other);
    return member.kind === "sequence"
      ? map(row.included?.includes(name) ? member : inKeyOrder(member), extended)
      : extended(member);
  });
  const names = [...new Set([...row.names(), ...added])];
  return {
    ...row,
    names: () => names,
    get,
    included: [...new Set([...(row.included ?? []), ...added])],
    rebuild: (column, home) => including(row.rebuild!(column, home), wanted) as Composite,
    firstOf: row.firstOf && map(row.firstOf, (first) => including(first, wanted)),
  };
}

function inKeyOrder(rows: Sequence): Sequence {
  return orderBy(rows, (row) => (row as Composite).home?.identity.map(ascending) ?? []);
}
