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
