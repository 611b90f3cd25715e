// Takes a request through its cached plan to the database, and decodes what comes back.
import type { Provider } from "../runtime/providers/capture.js";
import type { SqlStatement } from "../runtime/providers/index.js";
import { DIALECTS } from "./dialects/index.js";
import { toTranslationError } from "./errors.js";
import { PlanCache } from "./plan-cache.js";
import type { Plan, Recipe, Request, RowTracker } from "./recipe.js";
import { UnexpectedFormat } from "./relations/time-order.js";
import type { Target } from "./statement/print.js";
import type { Run } from "./statement/sql.js";
import { Refusal } from "./values/refusal.js";

export type { RowTracker };

/** What a query needs of the database that it belongs to. */
export interface Runner extends Provider {
  readonly connection: unknown;
  readonly target: Target;
  readonly tracker?: RowTracker | undefined;
  /** Makes a `SqlQuery`. */
  query(recipe: Recipe): unknown;
  /** Compiles one of Kysely's builders. */
  compile(statement: { compile(executor: any): SqlStatement }): SqlStatement;
  /** The rows as the driver gives them. */
  execute(statement: SqlStatement, signal?: AbortSignal): Promise<any[]>;
  /** The same, through a cursor. */
  batches(statement: SqlStatement, signal?: AbortSignal): AsyncIterable<any[]>;
}

export interface Prepared {
  readonly plan: Plan;
  readonly run: Run;
  readonly statement: SqlStatement;
}

/** Throws a `TranslationError` for what has no SQL. */
export function prepare({ target }: Pick<Runner, "target">, request: Request): Prepared {
  try {
    const { plan, run } = PlanCache.of(target).prepare(request);
    return {
      plan,
      run,
      statement: { sql: plan.text, parameters: plan.parameters.map(({ bind }) => bind(run, target.dialect)) },
    };
  } catch (error) {
    throw error instanceof Refusal ? toTranslationError(error) : error;
  }
}

const distrusting = (target: Target): Target => ({ ...target, distrustsFormats: true });

export async function fetchRows(
  runner: Runner,
  request: Request,
  signal?: AbortSignal,
  target = runner.target,
): Promise<any[]> {
  signal?.throwIfAborted();
  const { plan, run, statement } = prepare({ target }, request);
  let rows: any[];
  try {
    rows = await runner.execute(statement, signal);
  } catch (error) {
    throw inQueryTerms(error, runner.target);
  }
  try {
    for (let index = 0; index < rows.length; index++) rows[index] = plan.decode(rows[index], run);
  } catch (error) {
    if (error instanceof UnexpectedFormat) return fetchRows(runner, request, signal, distrusting(target));
    throw error;
  }
  return rows;
}

export async function* streamRows(runner: Runner, request: Request, signal?: AbortSignal): AsyncGenerator<unknown> {
  signal?.throwIfAborted();
  // Rows that have been given cannot be taken back, so their order is not taken on trust.
  const { plan, run, statement } = prepare({ target: distrusting(runner.target) }, request);
  try {
    for await (const rows of runner.batches(statement, signal)) {
      for (const row of rows) {
        signal?.throwIfAborted();
        yield plan.decode(row, run);
      }
    }
  } catch (error) {
    throw inQueryTerms(error, runner.target);
  }
}

function inQueryTerms(error: unknown, { dialect }: Target): unknown {
  if (!(error instanceof Error)) return error;
  const limit = DIALECTS[dialect].limits.find(([pattern]) => pattern.test(error.message));
  return limit
    ? new RangeError(
        limit[1].replace("$1", () => limit[0].exec(error.message)![1]!),
        { cause: error },
      )
    : error;
}
