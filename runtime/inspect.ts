// What `console.log` shows of a query. Nothing is read for it.

export const INSPECT = /* @__PURE__ */ Symbol.for("nodejs.util.inspect.custom");
export const STEP = /* @__PURE__ */ Symbol("step");
export const BEFORE = /* @__PURE__ */ Symbol("before");

/** A query remembers how it was made, as a list that costs nothing to extend. */
export interface Made {
  /** The operator that was called on the query before, or else the text that made the first. */
  readonly [STEP]: string;
  readonly [BEFORE]: Made | undefined;
}

/** What Node passes to an object's own inspector. */
export type Inspection = [
  depth: number | null,
  options: { readonly depth?: number | null },
  inspect?: (value: unknown, options: object) => string,
];

const MOST_STEPS = 20;

export function showLazy(kind: string, query: Made, reading: string): string {
  const steps: string[] = [];
  let first = query;
  for (; first[BEFORE]; first = first[BEFORE])
    if (steps.length <= MOST_STEPS) steps.unshift(steps.length < MOST_STEPS ? `.${first[STEP]}(…)` : " … ");
  return `${kind} { ${first[STEP]}${steps.join("")} } (lazy: read its rows with ${reading})`;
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
