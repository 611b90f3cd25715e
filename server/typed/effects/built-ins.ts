// What the functions of the standard library, and Linqua's, do beside calling and reading what they are given.
import type { Symbol as TypeSymbol } from "typescript/async";
import { Effect } from "../../../compiler/refactor/effects.js";

const STANDARD = /\/lib\.[\w.]+\.d\.ts$/;
const LINQUA = /\/dist\/types\/runtime\/(?!providers\/)[\w/-]+\.d\.[cm]?ts$/;

const isDeclaredIn = (files: RegExp, { declarations }: TypeSymbol): boolean =>
  declarations.some(({ path }) => files.test(path));

export const isStandard = (symbol: TypeSymbol): boolean => isDeclaredIn(STANDARD, symbol);
/** The functions that the checked text is made of. */
export const isHelper = (symbol: TypeSymbol): boolean => isDeclaredIn(/\/runtime\/checking\.d\.[cm]?ts$/, symbol);
/** The operators in memory. */
export const isLinquas = (symbol: TypeSymbol): boolean => isDeclaredIn(LINQUA, symbol);
/** Node's typings declare some of the standard globals themselves. */
export const isGlobal = (symbol: TypeSymbol): boolean => isStandard(symbol) || isDeclaredIn(/\/@types\/node\//, symbol);

/** The methods that change an array. */
export const ARRAY_CHANGERS = /^(?:copyWithin|fill|pop|push|reverse|set|shift|sort|splice|unshift)$/;

/** The first row that matches `Interface.method`, or a global's name, decides. What matches none may do anything. */
const STANDARD_CALLS: readonly (readonly [RegExp, number])[] = [
  [/^(?:JSON\.parse|Date\.toISOString|BigInt|RegExp|URL|decodeURI(?:Component)?)$/, Effect.Fails],
  [/^(?:Date|DateConstructor\.now|Performance\.now)$/, Effect.Varies],
  [/^(?:Math\.random|Console\.\w+|Date\.set\w+)$/, Effect.Acts],
  [/^(?:Weak)?(?:Map|Set)\.(?:add|clear|delete|set|getOrInsert\w*)$/, Effect.Acts],
  [/^(?:String|Number|Boolean|BigInt|Symbol|Date|Math|JSON|RegExp|Object)\.(?!compile)\w+$/, Effect.None],
  [/^(?:Readonly|Weak)?(?:Map|Set)\.\w+$/, Effect.None],
  [/^(?:\w*Array|IteratorObject)\.\w+$/, Effect.None],
  [/^(?:String|Number|Date|Map|\w*Array)Constructor\.(?!fromAsync)\w+$/, Effect.None],
  [/^ObjectConstructor\.(?:keys|values|entries|is\w*|hasOwn|fromEntries|groupBy|get\w+)$/, Effect.None],
  [/^(?:Collator|\w+Format|PluralRules|DisplayNames)\.\w+$/, Effect.None],
  [/^(?:URL|URLSearchParams|Headers)\.(?:get|getAll|has|toString)$/, Effect.None],
  [/^(?:Boolean|Number|String|\w*Array|Map|Set|\w*Error|Collator|\w+Format|structuredClone)$/, Effect.None],
  [/^(?:isFinite|isNaN|parseFloat|parseInt|encodeURI(?:Component)?)$/, Effect.None],
];

export function effectOfStandard(owner: string | undefined, name: string): number {
  if (owner?.endsWith("Array") && ARRAY_CHANGERS.test(name)) return Effect.Unknown;
  const path = owner === undefined ? name : `${owner}.${name}`;
  return STANDARD_CALLS.find(([pattern]) => pattern.test(path))?.[1] ?? Effect.Unknown;
}

export function effectOfLinquas(name: string): number {
  if (name === "shuffle") return Effect.Acts;
  return /^(?:single(?:OrDefault)?|elementAt|first|last|toMap)$/.test(name) ? Effect.Fails : Effect.None;
}

/** Whether a standard function reads the rows of what it is given. */
export const readsArguments = (name: string): boolean =>
  /^(?:from|fromEntries|groupBy|stringify|Map|Set|[A-Z]\w*Array|union|intersection|\w*[dD]ifference)$/.test(name);

/** Whether a standard function may call what it is given, where the argument's type does not say. */
export const callsArguments = (name: string): boolean =>
  /^(?:every|filter|find\w*|flatMap|forEach|from|groupBy|map|reduce\w*|replace\w*|some|sort|toSorted)$/.test(name);

/** Whether a method of that name gives an array that nothing else refers to. */
export const makesNewArray = (name: string): boolean =>
  /^(?:concat|entries|filter|flat|flatMap|from|keys|map|slice|split|toArray|toSorted|values)$/.test(name);
