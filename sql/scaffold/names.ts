// The names that a model gives. Users' code depends on them, so the same schema must always get the same ones.

function wordsOf(name: string): string[] {
  const spaced = name.replace(/([\p{Ll}\p{N}])(\p{Lu})/gu, "$1 $2").replace(/(\p{Lu})(\p{Lu}\p{Ll}{2})/gu, "$1 $2");
  return spaced.toLowerCase().match(/[\p{L}\p{Nd}][\p{L}\p{Nd}\p{Mn}\p{Mc}]*/gu) ?? ["unnamed"];
}

export function capitalized(name: string): string {
  return name.replace(/^./u, (first) => first.toUpperCase());
}

/** `order_id`, `OrderID` and `Order Id` all give `orderId`. */
export function camelCase(name: string): string {
  const [first, ...rest] = wordsOf(name);
  return [first, ...rest.map(capitalized)].join("").replace(/^\p{Nd}/u, "_$&");
}

const SINGULARS: readonly (readonly [RegExp, string])[] = [
  [/([pP])eople$/, "$1erson"],
  [/([cC]hild)ren$/, "$1"],
  [/(ss|us|is|[sS]eries|[sS]pecies|[nN]ews|[aA]lias)$/, "$1"],
  [/([mM]ovie|[cC]ookie|[cC]ache)s$/, "$1"],
  [/(..)ies$/, "$1y"],
  [/(ss|x|ch|sh|[sS]tatus|[aA]lias)es$/, "$1"],
  [/(..)s$/, "$1"],
];

export function singular(name: string): string {
  const rule = SINGULARS.find(([ending]) => ending.test(name));
  return rule ? name.replace(...rule) : name;
}

export interface Claim {
  /** The name that it would like. */
  readonly wanted: string;
  /** Its name if that is reserved, or if another wants it too. */
  readonly otherwise: string;
}

/** Claims that clash all take their other name, so none depends on being first. A number settles what is left. */
export function settle(claims: readonly Claim[], reserved: readonly string[]): string[] {
  const demand = new Map<string, number>();
  for (const name of [...reserved, ...claims.map(({ wanted }) => wanted)])
    demand.set(name, (demand.get(name) ?? 0) + 1);
  const taken = new Set([...reserved, ...[...demand].flatMap(([name, count]) => (count === 1 ? [name] : []))]);
  return claims.map(({ wanted, otherwise }) => {
    if (demand.get(wanted) === 1) return wanted;
    let name = otherwise;
    for (let count = 2; taken.has(name); count++) name = `${otherwise}${count}`;
    taken.add(name);
    return name;
  });
}

/** By code unit, which no locale changes. */
export function sortedBy<Item>(items: readonly Item[], keyOf: (item: Item) => string): Item[] {
  return items.toSorted((a, b) => Number(keyOf(a) > keyOf(b)) - Number(keyOf(a) < keyOf(b)));
}

/** A name that is in camelCase already has the first claim to it. */
export const precedence = (name: string): string => `${camelCase(name)} ${Number(camelCase(name) !== name)} ${name}`;

export interface Candidate extends Claim {
  /** The name that the settings give it. */
  readonly chosen?: string | undefined;
  /** The name that an earlier model gave it. */
  readonly former?: string | undefined;
}

/** As `settle`, but chosen names stand, and then former ones. `laterReserved` is kept from new names only. */
export function settleAround(
  candidates: readonly Candidate[],
  reserved: readonly string[],
  laterReserved: readonly string[] = [],
): string[] {
  const taken = new Set(reserved);
  const names: (string | undefined)[] = candidates.map(({ chosen }) => {
    if (chosen === undefined) return undefined;
    if (taken.has(chosen)) throw new Error(`The settings give the name '${chosen}', which is taken. Choose another.`);
    taken.add(chosen);
    return chosen;
  });
  for (const [index, { former }] of candidates.entries()) {
    if (names[index] === undefined && former !== undefined && !taken.has(former)) taken.add((names[index] = former));
  }
  const rest = settle(
    candidates.filter((_, index) => names[index] === undefined),
    [...taken, ...laterReserved],
  );
  return names.map((name) => name ?? rest.shift()!);
}
