// A rule is about the whole row, with its defaults and what the database computes. So the write is made first, in a
// transaction, and is undone if a rule refuses what came of it.
import { ConstraintError } from "../connection/constraint-error.js";
import { within } from "../connection/frames.js";
import type { Session } from "../connection/session.js";
import type { Model } from "../model.js";
import { throwIfAny, type ValidationIssue } from "./errors.js";
import type { Store } from "./store.js";
import type { TableWriter } from "./table-writer.js";
import type { Rule, StandardSchema, WriteAction } from "./types.js";
import { kindOf } from "./validation.js";
import { copyOf, isObject, type Values } from "./values.js";

const isSchema = (rule: any): rule is StandardSchema => typeof rule?.["~standard"]?.validate === "function";

/** A rule under a misspelt name would never refuse anything. */
export function rulesOf(model: Model, given: unknown): Store["rules"] {
  if (given !== undefined && !isObject(given))
    throw new TypeError("'rules' must be an object, with a rule for each table.");
  const rules = new Map<string, Rule<any>[]>();
  for (const [name, rule] of Object.entries(given ?? {})) {
    if (!Object.hasOwn(model.tables, name))
      throw new TypeError(
        `'rules' names '${name}', which is no table. The tables are ${Object.keys(model.tables).join(", ")}.`,
      );
    const all = [rule ?? []].flat();
    if (!all.every((it) => typeof it === "function" || isSchema(it)))
      throw new TypeError(`The rule for '${name}' must be a function or a Standard Schema.`);
    if (all.length > 0) rules.set(name, all);
  }
  return rules;
}

export interface Written {
  readonly writer: TableWriter;
  readonly action: WriteAction;
  readonly values: Values;
  /** The program's own object for the row, if it has one. */
  readonly row?: unknown;
}

export interface RuledWrite<Result> {
  readonly writers: Iterable<TableWriter>;
  /** It may be called twice, and must change nothing but the database. */
  write(session: Session): Promise<Result>;
  written(result: Result): Iterable<Written>;
  /** For a write that chooses its own rows: whether it chose the same ones both times. */
  isRepeat?(first: Result, second: Result): boolean;
  /** As much of the rows as is known beforehand. */
  intended?(): Iterable<Written>;
  /** Called just before the commit. */
  onCommit?(): void;
  /** Called as soon as the write has failed, before any rule is asked again. */
  onFailure?(): void;
  /** What waits for the rules, so that they must not wait for it. They run in a frame that holds it. */
  readonly waiter?: object;
}

const OTHER_ROWS =
  "A rule queried the database, so the write was undone and made again, and then reached rows that the rule had not seen. " +
  "Nothing was written. If the query chooses rows at random or by the clock, fetch their keys first, and write by those.";

export const hasRules = (store: Store, writer: TableWriter): boolean => store.rules.has(writer.property);

/** Writes all or nothing, and nothing if a rule refuses. */
export async function writeByRules<Result>(store: Store, task: RuledWrite<Result>): Promise<Result> {
  const { session } = store;
  const isRuled = [...task.writers].some((writer) => hasRules(store, writer));
  const judging = (body: () => Promise<ValidationIssue[]>): Promise<ValidationIssue[]> =>
    task.waiter ? within({ holds: [task.waiter] }, body) : body();
  try {
    return await session.atomically(async (inner) => {
      const canUndo = isRuled && session.engine.hasOneConnection;
      if (canUndo) await inner.run("savepoint linqua_rules");
      let result = await task.write(inner);
      // A rule that queries the database is to see it as it was. With one connection, that means undoing the write.
      let undone: Promise<unknown> | undefined;
      const lend = canUndo ? () => (undone ??= inner.run("rollback to linqua_rules")) : undefined;
      if (isRuled) throwIfAny(await inner.framing(() => judging(() => judge(store, task.written(result))), lend));
      if (undone) {
        const judged = result;
        result = await undone.then(() => task.write(inner));
        if (task.isRepeat?.(judged, result) === false) throw new Error(OTHER_ROWS);
      }
      task.onCommit?.();
      return result;
    });
  } catch (error) {
    task.onFailure?.();
    // Where a rule and a constraint forbid the same thing, the rule has the better words.
    if (isRuled && error instanceof ConstraintError && task.intended)
      throwIfAny(await judging(() => judgePartly(store, task.intended!())));
    throw error;
  }
}

async function judge(store: Store, rows: Iterable<Written>): Promise<ValidationIssue[]> {
  const issues: ValidationIssue[] = [];
  for (const { writer, action, values, row = values } of rows) {
    for (const rule of store.rules.get(writer.property) ?? []) {
      if (isSchema(rule)) {
        const { issues: found = [] } = action === "delete" ? {} : await rule["~standard"].validate(copyOf(values));
        for (const { message, path: [first] = [] } of found) {
          const column = typeof first === "object" ? first.key : first;
          issues.push(writer.issue(row, typeof column === "string" ? column : undefined, message));
        }
        continue;
      }
      const message: unknown = await rule(copyOf(values), action);
      if (typeof message === "string" && message !== "") issues.push(writer.issue(row, undefined, message));
      else if (message)
        throw new TypeError(
          `The rule for '${writer.property}' must give a message or nothing, but gave ${kindOf(message)}.`,
        );
    }
  }
  return issues;
}

class UnknownColumn extends Error {}

/** Only the refusals that owe nothing to a column which the database would have filled in. */
async function judgePartly(store: Store, rows: Iterable<Written>): Promise<ValidationIssue[]> {
  const issues: ValidationIssue[] = [];
  for (const { writer, action, values, row = values } of rows) {
    const unknown = writer.names.filter(
      (name) => values[name] === undefined && (action !== "insert" || writer.column(name).generated),
    );
    const known = Object.fromEntries(writer.names.map((name) => [name, values[name] ?? null]));
    const refuse = (): never => {
      throw new UnknownColumn();
    };
    const watched = (rule: Rule<any>): Rule<any> =>
      isSchema(rule)
        ? rule
        : (copy) =>
            rule(
              Object.defineProperties(copy, Object.fromEntries(unknown.map((name) => [name, { get: refuse }]))),
              action,
            );
    for (const rule of store.rules.get(writer.property) ?? []) {
      const only = { ...store, rules: new Map([[writer.property, [watched(rule)]]]) };
      const found = await judge(only, [{ writer, action, values: known, row }]).catch(() => []);
      issues.push(
        ...found.filter(({ column }) => (column === undefined ? !isSchema(rule) : !unknown.includes(column))),
      );
    }
  }
  return issues;
}
