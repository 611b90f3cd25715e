// Rows are looked up and locked first. `on conflict do update` would demand every required column even of a row that
// exists, use up a generated id for it, and not tell a rule which of the two it had done.
import type { Session } from "../connection/session.js";
import { throwIfAny, ValidationError, type ValidationIssue } from "./errors.js";
import { writeByRules, type Written } from "./rules.js";
import type { Store } from "./store.js";
import type { TableWriter } from "./table-writer.js";
import { groupedBy, isObject, keyOf, keyWithNulls, type Values } from "./values.js";

const TWICE = "Its key is given twice.";

export async function upsert(
  store: Store,
  writer: TableWriter,
  given: unknown,
  options: unknown,
): Promise<Values | Values[]> {
  writer.requireWritable();
  const on = keyToMatch(writer, options);
  const originals: unknown[] = Array.isArray(given) ? Array.from(given) : [given];
  const issues: ValidationIssue[] = [];
  const rows = originals.map((row) => writer.checked(row, issues, on));
  throwIfAny(issues);
  const upserter = new Upserter(writer, on, rows, originals);
  upserter.refuseRepeats(rows);
  if (rows.length === 0) return [];

  const written = await writeByRules(store, {
    writers: [writer],
    write: (session) => upserter.write(session),
    written: (result) => result,
    intended: () => upserter.intended,
  });
  return Array.isArray(given) ? written.map(({ values }) => values) : written[0]!.values;
}

const isSameKey = (key: readonly string[], names: readonly unknown[]): boolean =>
  key.length === names.length && key.every((name) => names.includes(name));

function keyToMatch({ definition, key, property }: TableWriter, options: unknown): readonly string[] {
  const isValid = options === undefined || (isObject(options) && Object.keys(options).every((name) => name === "on"));
  const on: unknown = isValid ? (options?.on ?? key) : undefined;
  if (!Array.isArray(on)) throw new TypeError(`The options of 'upsert' must be such as '{ on: ["code"] }'.`);
  const keys = [key, ...(definition.unique ?? [])].filter((names) => names.length > 0);
  const found = keys.find((names) => isSameKey(names, on));
  if (found) return found;
  const choices = keys.map((names) => JSON.stringify(names)).join(", ") || "none";
  const fault = on.length === 0 ? "needs 'on'" : `cannot match by ${JSON.stringify(on)}, which is not unique`;
  throw new TypeError(`'upsert' ${fault}. The unique keys of '${property}' are: ${choices}.`);
}

class Overtaken extends Error {}

class Upserter {
  intended: Written[] = [];
  /** The columns of `on` in which some row has a null that matches a stored one. */
  private readonly nulls: readonly string[];

  constructor(
    private readonly writer: TableWriter,
    private readonly on: readonly string[],
    private readonly rows: readonly Values[],
    private readonly originals: readonly unknown[],
  ) {
    const matchesNulls = writer.definition.equalNulls?.some((key) => isSameKey(key, on));
    this.nulls = matchesNulls ? on.filter((name) => rows.some((row) => row[name] == null)) : [];
  }

  refuseRepeats(rows: readonly (Values | undefined)[], identityOf = keyOf): void {
    const groups = groupedBy(rows.keys(), (index) => rows[index] && identityOf(rows[index], this.on));
    groups.delete(undefined);
    const repeats = [...groups.values()].flatMap((indexes) => indexes.slice(1));
    throwIfAny(repeats.map((index) => this.writer.issue(this.originals[index], this.on[0], TWICE)));
  }

  /** Another writer may insert a key between the look and the insert. The next look then finds that row. */
  async write(session: Session): Promise<Written[]> {
    const { nulls } = this;
    for (let before: string | undefined; ;) {
      try {
        return await session.atomically(async (inner) => {
          const keys = this.rows.map((row) => Object.fromEntries(this.on.map((name) => [name, row[name] ?? null])));
          const found = await this.writer.find(inner, keys, { by: this.on, lock: true, nulls });
          const existing = found.map((row, index) => (this.takesDefault(this.rows[index]!) ? undefined : row));
          this.refuseRepeats(existing, nulls.length > 0 ? keyWithNulls : keyOf);
          const pattern = existing.map((row) => (row ? 1 : 0)).join("");
          const isLast = pattern === before;
          before = pattern;
          return this.attempt(inner, existing, isLast);
        });
      } catch (error) {
        if (!(error instanceof Overtaken)) throw error;
      }
    }
  }

  /** A part of the key that is left to its default is no null. */
  private takesDefault(row: Values): boolean {
    return this.on.some((name) => row[name] === undefined && this.writer.column(name).generated);
  }

  private async attempt(
    session: Session,
    existing: readonly (Values | undefined)[],
    isLast: boolean,
  ): Promise<Written[]> {
    const { writer, rows, on } = this;
    const indexes = [...rows.keys()];
    const written = (all: readonly Values[]): Written[] =>
      all.map((values, index) => ({
        writer,
        action: existing[index] ? "update" : "insert",
        values,
        row: this.originals[index],
      }));
    this.intended = written(rows.map((row, index) => ({ ...existing[index], ...row })));
    const [known, added] = [indexes.filter((index) => existing[index]), indexes.filter((index) => !existing[index])];
    const stored = new Array<Values>(rows.length);

    const insert = async (): Promise<void> => {
      const inserted = await writer.insert(
        session,
        added.map((index) => rows[index]!),
        on,
      );
      if (inserted.length < added.length) {
        // No one else has added a row, so the keys differ only in what the database ignores, such as case.
        throw isLast
          ? new ValidationError([writer.issue(undefined, on[0], `${TWICE} Or a trigger or a policy holds a row back.`)])
          : new Overtaken();
      }
      added.forEach((index, position) => (stored[index] = inserted[position]!));
    };
    // An update may free a unique value for a new row, but in a tree it may also lead to a new row.
    const isTree = Object.values(writer.definition.associations ?? {}).some(({ table }) => table === writer.property);
    if (added.length > 0 && isTree) await insert();
    await this.update(session, known, existing as Values[]);
    if (added.length > 0 && !isTree) await insert();

    const updated = await writer.find(
      session,
      known.map((index) => existing[index]!),
      { by: on, nulls: this.nulls },
    );
    known.forEach((index, position) => (stored[index] = updated[position] ?? { ...existing[index], ...rows[index] }));
    return written(added.length > 0 ? await writer.afterTriggers(session, stored) : stored);
  }

  private async update(session: Session, known: readonly number[], existing: readonly Values[]): Promise<void> {
    const { writer, rows, on } = this;
    const kept = [...on, ...writer.key, writer.definition.version];
    const namesOf = (index: number): string[] => Object.keys(rows[index]!).filter((name) => !kept.includes(name));
    for (const group of groupedBy(known, (index) => namesOf(index).join()).values()) {
      const names = namesOf(group[0]!);
      const updates = group.map((index) => ({ row: existing[index]!, values: rows[index]! }));
      if (names.length > 0 || writer.definition.version)
        await writer.update(session, names, updates, { by: on, nulls: this.nulls });
    }
  }
}
