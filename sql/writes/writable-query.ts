// A query with `update` and `delete`.
import { toTranslationError } from "../errors.js";
import { PlanCache } from "../plan-cache.js";
import { DatabaseQuery, toLambda } from "../query.js";
import { lambdaOf, type Planner } from "../recipe.js";
import type { Runner } from "../runner.js";
import { Refusal } from "../values/refusal.js";
import { DatePattern, GivenValue, UnwritableColumn } from "./assignments.js";
import { throwIfAny, ValidationError, type ValidationIssue } from "./errors.js";
import { planDelete, planUpdate, type CommandPlan } from "./query-plans.js";
import { hasRules, writeByRules } from "./rules.js";
import { deleteChosen, referableKey } from "./self-cascade.js";
import { propertyOf, type Store } from "./store.js";
import type { TableWriter } from "./table-writer.js";
import { kindOf } from "./validation.js";
import { isObject, keyOf, keyWithNulls, type Key, type Values } from "./values.js";

export interface StoreRunner extends Runner {
  readonly store: Store;
}

export class WritableQuery extends DatabaseQuery {
  async update(changes: unknown): Promise<number> {
    this.#refuseBareTable("update");
    if (typeof changes === "function") return this.#write("update", planUpdate, toLambda(changes, "update"));
    if (!isObject(changes) || changes instanceof Promise || Symbol.iterator in changes)
      throw new TypeError(`'update' needs an object or a function, but got ${kindOf(changes)}.`);
    return this.#write("update", planUpdate, changes);
  }

  async delete(...unwanted: unknown[]): Promise<number> {
    if (unwanted.length > 0) throw new TypeError("'delete' takes no argument. Write 'where(…).delete()'.");
    this.#refuseBareTable("delete");
    return this.#write("delete", planDelete, undefined);
  }

  get #store(): Store {
    return (this.runner as StoreRunner).store;
  }

  #refuseBareTable(method: string): void {
    if (this.recipe.kind !== "table") return;
    this.#writerOf(this.recipe);
    throw new TypeError(
      `This would ${method} every row of the table. If that is meant, write 'where(() => true).${method}(…)'.`,
    );
  }

  #writerOf({ table }: Pick<CommandPlan, "table">): TableWriter {
    const property = propertyOf(this.#store.model, table!.definition);
    if (property === undefined)
      throw new TypeError("These rows are of another model's table. Write them through that model.");
    const writer = this.#store.writer(property);
    writer.requireWritable();
    return writer;
  }

  #prepare(goal: Planner, argument: unknown): { plan: CommandPlan; bound: () => unknown[] } {
    const { connection, target } = this.runner;
    try {
      const { plan, run } = PlanCache.of(target).prepare({ recipe: this.recipe, connection, goal, argument });
      return { plan, bound: () => plan.parameters.map(({ bind }) => bind(run, target.dialect)) };
    } catch (error) {
      if (error instanceof UnwritableColumn) {
        const row = lambdaOf(argument) ? undefined : argument;
        throw new ValidationError([this.#writerOf(error).issue(row, error.property, error.fault)]);
      }
      throw error instanceof Refusal ? toTranslationError(error) : error;
    }
  }

  async #write(action: "update" | "delete", goal: Planner, argument: unknown): Promise<number> {
    const store = this.#store;
    const { plan, bound } = this.#prepare(goal, argument);
    const writer = this.#writerOf(plan);
    if (plan.text === "") return this.count() as Promise<number>;
    const parameters = await encoded(store, writer, bound());
    const mayMissRows = plan.from !== undefined && store.model.dialect === "sqlite" && referableKey(writer);
    const from = { sql: plan.from!, parameters };

    if (!hasRules(store, writer)) {
      if (mayMissRows && writer.definition.cascadesToItself) {
        const keys = writer.key.length > 0 ? writer.returning(writer.key) : writer.returned;
        return (await store.session.atomically((inner) => deleteChosen(inner, writer, from, keys))).length;
      }
      const statement = { sql: plan.text, parameters };
      // A trigger can end a statement halfway and keep what it has done.
      const isFragile = writer.definition.triggers && store.session.engine.hasOneConnection;
      const result = isFragile
        ? store.session.atomically((inner) => writer.run(inner, statement))
        : writer.run(store.session, statement);
      return Number((await result).numAffectedRows);
    }
    const statement = { sql: `${plan.text} returning ${writer.returned.sql}`, parameters };
    const rows = await writeByRules(store, {
      writers: [writer],
      async write(session) {
        if (mayMissRows) return deleteChosen(session, writer, from, writer.returned);
        const stored = (await writer.run(session, statement)).rows.map(writer.returned.decode);
        return action === "update" ? writer.afterTriggers(session, stored) : stored;
      },
      written: (stored) => stored.map((values) => ({ writer, action, values })),
      isRepeat(first, second) {
        const identityOf = (row: Values): Key => keyOf(row, writer.key) ?? keyWithNulls(row, writer.names);
        const judged = new Set(first.map(identityOf));
        return second.every((row) => judged.has(identityOf(row)));
      },
    });
    return rows.length;
  }
}

async function encoded({ session }: Store, writer: TableWriter, parameters: unknown[]): Promise<unknown[]> {
  const given = parameters.filter((it) => it instanceof GivenValue);
  const row = Object.fromEntries(given.map(({ property, value }) => [property, value]));
  const issues: ValidationIssue[] = [];
  const values = writer.checked(row, issues);
  throwIfAny(issues);
  for (const [index, it] of parameters.entries()) {
    if (it instanceof GivenValue) {
      const value = values[it.property];
      parameters[index] = (await writer.encoder(session.ask, it.property, value instanceof Date))(value);
    } else if (it instanceof DatePattern) {
      parameters[index] = session.engine.writing.datePatterns!((await writer.dateFormat(session.ask, it.property))!)[
        it.index
      ];
    }
  }
  return parameters;
}
