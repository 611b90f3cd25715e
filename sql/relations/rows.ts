// Tables as sequences, and their rows as objects whose associations can be followed.
import { tableOf, type AssociationDefinition, type ModelTable } from "../model.js";
import { Select, Source } from "../statement/select.js";
import { allOf, sql, type Sql } from "../statement/sql.js";
import { fromStored } from "../values/storage.js";
import { memoized, type Composite, type Scalar, type Sequence, type Value } from "../values/values.js";
import { element } from "./elements.js";
import { where } from "./sequences.js";

export function tableSequence(table: ModelTable): Sequence {
  const open = (): { select: Select; element: Composite } => {
    const select = new Select();
    return { select, element: readRow(table, select.from(bodyOf(table))) };
  };
  return { kind: "sequence", open };
}

function bodyOf({ definition: { name, schema } }: ModelTable): Source["body"] {
  return { kind: "table", name, schema };
}

export function readRow(table: ModelTable, source: Source): Composite {
  const { columns, key = [] } = table.definition;
  const raw = memoized((name) => source.column(columns[name]!.name, columns[name]!.type === "bytes"));
  const required = [...key, ...Object.keys(columns)].find((name) => !columns[name]!.nullable);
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

function follow(row: Composite, name: string, association: AssociationDefinition): Value {
  const target = tableOf(row.table!.model, association.table);
  const links = Object.entries(association.on).map(([own, other]) => ({ own: row.get(own) as Scalar, other }));
  const matches = (candidate: Composite): Sql =>
    allOf(links.map(({ own, other }) => linked(candidate.get(other) as Scalar, own)));
  const related = where(tableSequence(target), (candidate) => ({ sql: matches(candidate as Composite) }));
  if (association.many) return related;

  const nullable = Object.keys(association.on).some((own) => row.table!.definition.columns[own]!.nullable);
  if (!row.home) {
    const found = element(related, "null", { isUnique: true }) as Composite;
    return nullable ? found : { ...found, presence: undefined };
  }
  // A left join even where the key is required: a database may hold a key that leads nowhere, and no row must be lost.
  const source = new Source(bodyOf(target), row.home.home);
  source.variable = name;
  row.home.followers.push(source);
  const joined = readRow(target, source);
  source.on.push(matches(joined));
  return nullable ? { ...joined, presence: { ...(joined.get(links[0]!.other) as Scalar), blanks: ["null"] } } : joined;
}

/** A foreign key holds by the database's own equality. */
function linked(a: Scalar, b: Scalar): Sql {
  const isRaw = a.stored && b.stored;
  return sql("$0 = $1", isRaw ? a.stored!.sql : a.sql, isRaw ? b.stored!.sql : b.sql);
}
