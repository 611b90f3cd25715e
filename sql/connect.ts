import type { CompiledQuery, Kysely, TableNode } from "kysely";
import type { QueryTree, SqlStatement } from "../runtime/providers/index.js";
import { loadKysely, open } from "./drivers.js";
import { toTranslationError } from "./errors.js";
import { checkModel, tableOf, type Model } from "./model.js";
import { PlanCache } from "./plan-cache.js";
import { createQuery, type Runner } from "./query.js";
import type { Request } from "./recipe.js";
import type { Target } from "./statement/print.js";
import type { Dialect, Run } from "./statement/sql.js";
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
  const runner = new KyselyRunner(
    kysely,
    { ...targetOf(kysely), caseCollation: model.caseCollation },
    CompiledQuery.raw,
  );

  const tables = Object.keys(model.tables).map((name) => [
    name,
    createQuery(runner, { kind: "table", table: tableOf(model, name) }),
  ]);
  const close = async (): Promise<void> => (isUrl ? kysely.destroy() : undefined);
  return Object.freeze({ ...Object.fromEntries(tables), kysely, close });
}

/** Kysely tells neither its dialect nor the schema of `withSchema`, but what it compiles shows both. */
function targetOf(kysely: Kysely<any>): Target {
  const { sql, query } = kysely.selectFrom("t").selectAll().where("c", "=", 0).compile();
  const dialect: Dialect | undefined = sql.includes('"c" = $1')
    ? "postgres"
    : sql.includes('"c" = ?')
      ? "sqlite"
      : undefined;
  if (!dialect)
    throw new Error("Linqua translates queries for SQLite and PostgreSQL, and this Kysely instance is for neither.");
  const table = query.kind === "SelectQueryNode" ? (query.from?.froms[0] as Partial<TableNode>) : undefined;
  return { dialect, schema: table?.table?.schema?.name };
}

class KyselyRunner implements Runner {
  private readonly plans: PlanCache;
  /** Plugins such as CamelCasePlugin would rename the columns of results. */
  private readonly plain: Kysely<any>;

  constructor(
    readonly connection: Kysely<any>,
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
    const { rows } = await this.plain.executeQuery(this.compiled(plan.text, parameters)).catch(explain);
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

function explain(error: Error & { code?: string }): never {
  if (/no such function: linqua_/.test(error.message)) {
    const remedy = "Pass the better-sqlite3 database to 'addSqliteFunctions' of 'linqua/sql', or connect by URL.";
    throw new Error(`This query needs a function that the SQLite connection lacks. ${remedy}`, { cause: error });
  }
  if (error.code === "42P01" || error.code === "42703" || /^no such (table|column)/.test(error.message)) {
    error.message += ". If the schema has changed, run 'linqua scaffold' again.";
  }
  throw error;
}
