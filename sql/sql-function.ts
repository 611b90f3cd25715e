import type { Dialect } from "./dialects/dialect.js";
import { DIALECTS } from "./dialects/index.js";
import { NATIVE, type Routine, type SqlText } from "./recipe.js";
import { RESULT_TYPES, type ResultType } from "./relations/native.js";

declare const native: unique symbol;

/** Tells the editor that a function is the database's. */
export interface SqlFunction {
  readonly [native]?: true;
}

/** A function that only a database can run. */
export function nativeFunction(meaning: SqlText | Routine, name: string, hint = ""): (...given: unknown[]) => never {
  const fn = (): never => {
    throw new TypeError(`${name} is SQL, so it can be called only inside a database query. ${hint}`.trim());
  };
  return Object.defineProperty(fn, NATIVE, { value: meaning });
}

/** A program may write SQL at run time without end. */
const MOST_TEXTS = 10_000;
const known = new Map<string, SqlText>();

/**
 * An expression in the database's own SQL, to be called in queries. `$1`, `$2`, … stand for its arguments, which are
 * bound or translated, and never pasted. `result` says how to read its value, which may also be null.
 * @example
 * const like = sqlFunction<(text: string, pattern: string) => boolean>("boolean", "$1 like $2");
 * await db.customers.where((c) => like(c.name, "A%")).toArray();
 */
export function sqlFunction<Fn extends (...parameters: any[]) => unknown = (...parameters: any[]) => any>(
  result: ResultType,
  text: string | Readonly<Partial<Record<Dialect, string>>>,
): Fn & SqlFunction {
  if (!RESULT_TYPES.includes(result)) {
    throw new TypeError(
      `'sqlFunction' first needs the type of its result, which is one of: ${RESULT_TYPES.join(", ")}.`,
    );
  }
  const names = Object.keys(DIALECTS);
  const entries = typeof text === "string" ? names.map((name) => [name, text]) : Object.entries(text ?? {});
  if (
    entries.length === 0 ||
    !entries.every(([name, sql]) => names.includes(name!) && typeof sql === "string" && sql.trim() !== "")
  ) {
    throw new TypeError(
      `'sqlFunction' needs its SQL as a string, or as an object of strings for ${names.join(" and ")}.`,
    );
  }
  const key = JSON.stringify([result, entries]);
  if (known.size >= MOST_TEXTS) known.clear();
  if (!known.has(key)) known.set(key, { kind: "text", result, texts: Object.fromEntries(entries) });
  return nativeFunction(known.get(key)!, "A function from 'sqlFunction'") as unknown as Fn;
}
