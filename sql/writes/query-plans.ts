// A query as one UPDATE or DELETE. Its filter must hold for each row at the moment when that row is written.
import { quoted } from "../dialects/names.js";
import type { Writing } from "../dialects/writing.js";
import { WRITINGS } from "../dialects/writings.js";
import type { ModelTable } from "../model.js";
import { lambdaOf, type Plan, type Planner, type Request } from "../recipe.js";
import { rowOf, tableSequence } from "../relations/rows.js";
import { compose, type Printer, type Target } from "../statement/print.js";
import type { Select, Source } from "../statement/select.js";
import { when, type Sql } from "../statement/sql.js";
import { callFunction } from "../translate/functions.js";
import { isNotNull } from "../values/absence.js";
import type { Outside } from "../values/outside.js";
import { refuse } from "../values/refusal.js";
import { storedForm } from "../values/storage.js";
import { ANY, composite, describe, isAny, type Composite, type Scalar, type Sequence } from "../values/values.js";
import { assignmentsOf, raisingVersion } from "./assignments.js";
import { isObject } from "./values.js";

export interface CommandPlan extends Plan {
  /** There is none in a rehearsal that knows too little. */
  readonly table?: ModelTable | undefined;
  /** For a delete, its rows as the end of a select, with the same parameters. */
  readonly from?: string;
}

/** The row that a statement writes, and the condition that chooses it. */
interface Subject {
  readonly select: Select;
  readonly row: Composite;
  readonly source: Source;
  condition(printer: Printer): string;
}

const decode = (): undefined => undefined;

/** `request.argument` is the function or the object. The text is empty if it sets nothing. */
export const planUpdate: Planner = (source, request, target): CommandPlan => {
  const writing = WRITINGS[target.dialect];
  const changes = request.derive(({ argument }: Request) => argument);
  const subject = subjectOf(source, "update", target, writing);
  if (!subject) return { text: "", parameters: [], decode };
  const table = subject.row.table!;
  // With no joins, what it reads through an association is read again if another writer changes the row.
  const row = rowOf(table, (name) => subject.row.get(name) as Scalar, undefined);
  const assignments = assignmentsOf(givenObject(changes) ?? callFunction(changes, [row]), row, writing);
  if (assignments.length === 0) return { text: "", parameters: [], decode, table };

  const { version, columns } = table.definition;
  const printed = print(subject, target, (printer, name, alias) => {
    const set = assignments.map(({ column, sql }) => `${quoted(column.name)} = ${printer.expression(sql)}`);
    if (version !== undefined) set.push(raisingVersion(columns[version]!.name, alias));
    const from = assignments.some(({ sql }) => sql.hasSubquery) ? (writing.snapshotSource ?? "") : "";
    return `update ${name} as ${alias} set ${set.join(", ")}${from}`;
  });
  return { ...printed, decode, table };
};

function namesOf(changes: unknown): string | undefined {
  if (!isObject(changes) || lambdaOf(changes)) return undefined;
  return JSON.stringify(Object.keys(changes).filter((name) => changes[name] !== undefined));
}

/** Its values are for the checks of a write to judge, and not for the translator. */
function givenObject(changes: Outside): Composite | undefined {
  const names = changes.ask(namesOf);
  const member = (name: string): [string, Scalar] => [
    name,
    { ...ANY, outside: changes.derive((it) => it[name], `.${name}`) },
  ];
  return names === undefined ? undefined : composite("record", new Map((JSON.parse(names) as string[]).map(member)));
}

export const planDelete: Planner = (source, _, target): CommandPlan => {
  const subject = subjectOf(source, "delete", target, WRITINGS[target.dialect]);
  if (!subject) return { text: "", parameters: [], decode };
  const printed = print(subject, target, (_printer, name, alias) => `delete from ${name} as ${alias}`);
  return { ...printed, from: printed.text.slice("delete ".length), decode, table: subject.row.table! };
};

/** Judges only the query of an update, for the editor, which may not know which columns an object has. */
export const planTable: Planner = (source, _, target): CommandPlan => {
  const table = subjectOf(source, "update", target, WRITINGS[target.dialect])?.row.table;
  return { text: "", parameters: [], decode, table };
};

function print(
  { select, row, source, condition }: Subject,
  target: Target,
  start: (printer: Printer, table: string, alias: string) => string,
): Pick<Plan, "text" | "parameters"> {
  return compose(target, (printer) =>
    printer.within(select, () => {
      const text = start(printer, printer.table(row.table!.definition), printer.alias(source));
      const where = condition(printer);
      return where ? `${text} where ${where}` : text;
    }),
  );
}

function subjectOf(query: Sequence, method: string, target: Target, writing: Writing): Subject | undefined {
  const { select, element: row } = query.open();
  if (isAny(row)) return undefined;
  if (row.kind !== "composite" || !row.table) {
    refuse(
      `'${method}' needs the rows of a table, but each element of this query is ${describe(row)}.`,
      "End the query by selecting the row itself.",
    );
  }
  const { definition } = row.table;
  if (definition.view) refuse(`'${definition.name}' is a view, and cannot be written.`);
  const { home } = row;
  const isFilter = select.sources.length === 1 && select.sources[0] === home && home?.body.kind === "table";
  if (isFilter && !select.isPaged && !select.groupBy && !row.presence && !usesJoins(select, home, target))
    return { select, row, source: home, condition: (printer) => printer.condition(select.where) };
  return chosenByKey(select, row, method, writing);
}

function usesJoins(select: Select, source: Source, target: Target): boolean {
  let isUsed = false;
  compose(target, (printer) => {
    printer.within(select, () => printer.condition(select.where));
    isUsed = source.withFollowers().some((other) => other !== source && printer.isUsed(other));
    return "";
  });
  return isUsed;
}

/** Any other query gives the keys of the rows to write. */
function chosenByKey(query: Select, found: Composite, method: string, writing: Writing): Subject {
  const table = found.table!;
  const { select, element } = tableSequence(table).open();
  const row = element as Composite;
  const source = row.home!;
  const pairs = identities(row, found, method, writing);

  const { locking } = writing;
  const origin = found.home?.body.kind === "table" ? found.home : undefined;
  const owner = origin?.home;
  const canLock = owner?.sources.includes(origin!) && !origin!.left && !owner.groupBy && !owner.window;
  if (locking && canLock) owner!.suffix = (printer) => locking.clause(printer.alias(origin!));

  const condition = (printer: Printer): string => {
    const own = pairs.map(([mine]) => printer.expression(mine)).join(", ");
    // An element that is absent, as in `cond ? row : null`, may still have a row behind it.
    const present = (key: Sql): Sql => (found.presence ? when(isNotNull(found.presence), key) : key);
    const keys = printer.select(
      query,
      pairs.map(([, theirs], index) => ({ sql: present(theirs), name: `key${index}` })),
    );
    if (!locking) return `(${own}) in (${keys})`;
    // A subquery that locks could otherwise be run again for each row, and give more rows than its limit.
    const chosen = `(${own}) in (with "linqua_chosen" as materialized (${keys}) select * from "linqua_chosen")`;
    return canLock
      ? chosen
      : `${chosen} and ${locking.isUnchanged(printer.table(table.definition), printer.alias(source))}`;
  };
  return { select, row, source, condition };
}

/** Pairs of expressions that are equal where `row` and `found` are the same row. */
function identities(row: Composite, found: Composite, method: string, writing: Writing): (readonly [Sql, Sql])[] {
  const { key = [], columns, name, inherited } = row.table!.definition;
  const isStored = found.home?.body.kind === "table";
  if (isStored && (inherited || key.length === 0 || key.some((part) => columns[part]!.mayHoldNull)))
    return writing.rowAddress.map((hidden) => [row.home!.column(hidden), found.home!.column(hidden)]);
  if (inherited)
    refuse(
      `'${method}' cannot tell which rows of '${name}' this query gives, since a table that inherits from it may repeat a key.`,
      "Use only 'where' and joins, and page last.",
    );
  if (key.length === 0)
    refuse(
      `'${method}' cannot tell which rows of '${name}' this query gives, since the table has no primary key.`,
      "Use only 'where', joins and paging.",
    );
  return key.map((part) => {
    const [mine, theirs] = [row.get(part), found.get(part)] as [Scalar, Scalar];
    if (!mine.stored || !theirs.stored) return [mine.sql, theirs.sql];
    if (isStored) return [mine.stored.sql, theirs.stored.sql];
    return [storedForm(mine, "key") ?? mine.sql, storedForm(theirs, "key") ?? theirs.sql];
  });
}
