// What `console.log` shows of a query. Nothing is read for it.

export const INSPECT = /* @__PURE__ */ Symbol.for("nodejs.util.inspect.custom");
export const STEP = /* @__PURE__ */ Symbol();
const BEFORE = /* @__PURE__ */ Symbol();

/** What Node passes to an object's own inspector. */
export type Inspection = [
  depth: number | null,
  options: { readonly depth?: number | null },
  inspect?: (value: unknown, options: object) => string,
];

export const READING = ".toArray() or for…of";
const MOST_STEPS = 20;

/**
 * A query remembers how it was made, as a list that costs nothing to extend. The inspector is here for both kinds, since
 * a bundler never drops a class that has one, and most pages have no use for `AsyncQuery`.
 */
export abstract class Made {
  /** @internal The operator that was called on the query before, or else the text that made the first. */
  declare readonly [STEP]: string;
  /** @internal */
  declare readonly [BEFORE]: Made | undefined;

  /** @internal */
  constructor(step: string, before: Made | undefined) {
    this[STEP] = step;
    this[BEFORE] = before;
  }

  /** @internal */
  [INSPECT](..._inspection: Inspection): unknown {
    const isAsync = Symbol.asyncIterator in this;
    const kind = `${"thenBy" in this ? "Ordered" : ""}${isAsync ? "Async" : ""}Query`;
    return `${kind} { ${stepsOf(this)} } (lazy: read its rows with ${isAsync ? "await .toArray() or for await…of" : READING})`;
  }
}

function stepsOf(query: Made): string {
  let steps = "";
  for (let count = 0; query[BEFORE]; query = query[BEFORE], count++)
    if (count <= MOST_STEPS) steps = (count < MOST_STEPS ? `.${query[STEP]}(…)` : " … ") + steps;
  return query[STEP] + steps;
}

/**
 * For rows that are in memory already: `held` is a new array or record of them. Inside another value the hint would
 * stand in each row, so there Node is handed the data alone, and follows cycles in it as in any other.
 */
export function showHeld(kind: string, held: object, reading: string, [depth, options, inspect]: Inspection): unknown {
  const named = Object.setPrototypeOf(held, { [kind]: class extends (held.constructor as any) {} }[kind]!.prototype);
  const standsAlone = inspect && depth === options.depth && Number.isFinite(depth);
  return standsAlone ? `${inspect(named, options)} (read its rows with ${reading})` : named;
}
