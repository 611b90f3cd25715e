import type { CompiledQuery, Kysely } from "kysely";
import type { QueryTree, SqlStatement } from "../runtime/providers/index.js";
import type { Engine } from "./dialects/engine.js";
import { loadKysely } from "./dialects/peers.js";
import { open, recognize } from "./drivers.js";
import { toTranslationError } from "./errors.js";
import { checkModel, tableOf, type Model } from "./model.js";
import { PlanCache } from "./plan-cache.js";
import { createQuery, type Runner } from "./query.js";
import type { Request } from "./recipe.js";
import type { Target } from "./statement/print.js";
import type { Run } from "./statement/sql.js";
import type { Plan } from "./translate/plan.js";
import { Refusal } from "./translate/refusal.js";

/**
 * What a model's `connect` calls. `target` is a URL, or a Kysely instance or transaction, which `close` leaves open.
 */
export async function connectModel<Database>(model: Model, target: string | object): Promise<Database> {
  checkModel(model);
  const isUrl = typeof target === "string";
  if (!isUrl && typeof (target as Partial<Kysely<any>> | undefined)?.executeQuery !== "function") {
    const given = target == null ? String(target) : "something else";
    throw new TypeError(`'connect' needs a database URL, a Kysely instance or a transaction, but got ${given}.`);
  }
  const kysely = isUrl ? (await open(target)).kysely : (target as Kysely<any>);
  const { CompiledQuery } = await loadKysely();
  const { engine, schema } = recognize(kysely);
  const runner = new KyselyRunner(
    kysely,
    engine,
    { dialect: engine.dialect, schema, caseCollation: model.caseCollation },
    CompiledQuery.raw,
  );

  const tables = Object.keys(model.tables).map((name) => [
    name,
    createQuery(runner, { kind: "table", table: tableOf(model, name) }),
  ]);
  const close = async (): Promise<void> => (isUrl ? kysely.destroy() : undefined);
  return Object.freeze({ ...Object.fromEntries(tables), kysely, close });
}

class KyselyRunner implements Runner {
  private readonly plans: PlanCache;
  /** Plugins such as CamelCasePlugin would rename the columns of results. */
  private readonly plain: Kysely<any>;

  constructor(
    readonly connection: Kysely<any>,
    private readonly engine: Engine,
    private readonly target: Target,
    private readonly compiled: (sql: string, parameters: unknown[]) => CompiledQuery,
  ) {
    this.plans = PlanCache.of(target);
    this.plain = connection.withoutPlugins();
  }

  createQuery(tree: QueryTree): unknown {
    return createQuery(this, { kind: "tree", tree });
  }

  statement(request: Request): SqlStatement {
    const { plan, parameters } = this.prepare(request);
    return { sql: plan.text, parameters };
  }

  async fetch(request: Request): Promise<unknown[]> {
    const { plan, run, parameters } = this.prepare(request);
    const { rows } = await this.plain.executeQuery(this.compiled(plan.text, parameters)).catch((error) => {
      throw this.engine.explain(error);
    });
    for (let index = 0; index < rows.length; index++) rows[index] = plan.decode(rows[index], run);
    return rows;
  }

  private prepare(request: Request): { plan: Plan; run: Run; parameters: unknown[] } {
    try {
      const { plan, run } = this.plans.prepare(request);
      return { plan, run, parameters: plan.parameters.map(({ bind }) => bind(run, this.target.dialect)) };
    } catch (error) {
      throw error instanceof Refusal ? toTranslationError(error) : error;
    }
  }
}
