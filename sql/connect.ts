import type { Kysely } from "kysely";
import type { NoInfer } from "../runtime/types.js";
import { KyselySession } from "./connection/kysely-session.js";
import { identityOf } from "./connection/own-kysely.js";
import { createDatabase } from "./database.js";
import { loadKysely } from "./dialects/peers.js";
import { engineOf, isForcedReadOnly, open, recognize } from "./drivers.js";
import { checkModel, type ColumnDefinition, type Model } from "./model.js";
import { KyselyValues } from "./writes/kysely-values.js";
import { rulesOf } from "./writes/rules.js";
import { writersOf } from "./writes/store.js";
import type { ConnectOptions } from "./writes/types.js";
import { isObject } from "./writes/values.js";

/** How each database's columns have been found to spell their dates. */
const dateFormats = new WeakMap<object, Map<ColumnDefinition, string>>();

/**
 * What a model's `connect` calls. `target` is a URL, or a Kysely instance or transaction, which `close` leaves open.
 */
export async function connectModel<Database>(
  model: Model,
  target: string | object,
  options: ConnectOptions<NoInfer<Database>> = {},
): Promise<Database> {
  checkModel(model);
  const isUrl = typeof target === "string";
  if (!isUrl && typeof (target as Partial<Kysely<any>> | undefined)?.executeQuery !== "function") {
    const given = target == null ? String(target) : "something else";
    throw new TypeError(`'connect' needs a database URL, a Kysely instance or a transaction, but got ${given}.`);
  }
  checkOptions(options, isUrl);
  const rules = rulesOf(model, options.rules);
  const { log } = options;
  const readOnly = Boolean(options.readOnly) || isForcedReadOnly();
  const module = await loadKysely();

  const { engine, schema } = isUrl ? { engine: engineOf(target), schema: undefined } : recognize(target as Kysely<any>);
  const formats = (!isUrl && dateFormats.get(identityOf(target as Kysely<any>))) || new Map();
  const printing = { dialect: engine.dialect, schema, caseCollation: model.caseCollation };
  const writer = writersOf(model, printing, engine, formats);
  let kysely = target as Kysely<any>;
  if (isUrl) {
    const values = new KyselyValues(model, writer, engine.kyselyParts(module).createQueryCompiler);
    ({ kysely } = await open(target, { readOnly, log, adapt: (query, connection) => values.adapt(query, connection) }));
  }
  dateFormats.set(identityOf(kysely), formats);

  const session = new KyselySession(kysely, engine, module, {
    readOnly,
    log: isUrl ? undefined : log,
    isOpened: isUrl,
  });
  const close = async (): Promise<void> => {
    if (isUrl) await session.closeCursors("The database has been closed.").then(() => kysely.destroy());
  };
  return createDatabase({ model, target: printing, session, rules, writer }, close) as Database;
}

const OPTIONS = ["rules", "log", "readOnly"];

function checkOptions(options: unknown, isUrl: boolean): void {
  if (!isObject(options)) throw new TypeError("The options of 'connect' must be an object.");
  const unknown = Object.keys(options).find((name) => !OPTIONS.includes(name));
  if (unknown !== undefined) throw new TypeError(`'connect' has no option '${unknown}'. It has ${OPTIONS.join(", ")}.`);
  if (options.log !== undefined && typeof options.log !== "function") throw new TypeError("'log' must be a function.");
  if (options.readOnly && !isUrl)
    throw new TypeError("'readOnly' needs a URL, since it would outlast Linqua's use of your connections.");
}
