// The calls that are known by their names to change nothing: those of strings, numbers, dates, collections and queries.

const words = (text: string): ReadonlySet<string> => new Set(text.split(/\s+/));

/** Each calls the function that is its first argument. */
export const CALLING_METHODS = words(`aggregate all any average count countBy distinctBy every filter find findIndex
  findLast findLastIndex first firstOrDefault flatMap groupBy last lastOrDefault map max maxBy min minBy orderBy
  orderByDescending reduce reduceRight select selectMany single singleOrDefault skipWhile some sum takeWhile thenBy
  thenByDescending toLookup toMap toSorted where`);

const METHODS = words(`at charAt charCodeAt codePointAt concat contains distinct elementAt endsWith entries flat get has
  includes indexOf join keys lastIndexOf localeCompare match normalize padEnd padStart repeat replace replaceAll search
  skip slice split startsWith substring take test toArray toDateString toFixed toISOString toLocaleDateString
  toLocaleLowerCase toLocaleString toLocaleUpperCase toLowerCase toPrecision toReversed toSet toString toUpperCase trim
  trimEnd trimStart valueOf values`);

const DATE_GETTER = /^get(?:Time|(?:UTC)?(?:FullYear|Month|Date|Day|Hours|Minutes|Seconds|Milliseconds))$/;
const STATIC =
  /^(?:(?:Math|Number|String|JSON|Intl)\.\w+|Array\.(?:isArray|of)|Date\.(?:parse|UTC)|Object\.(?:is|hasOwn))$/;

export const READING_GLOBALS = words(`BigInt Boolean Date Map Number RegExp Set String URL decodeURIComponent
  encodeURIComponent isFinite isNaN parseFloat parseInt`);

/** `object` is the name of what the method is called on, if that is a bare name. */
export function isReadingMethod(method: string, object: string | undefined): boolean {
  return METHODS.has(method) || DATE_GETTER.test(method) || STATIC.test(`${object}.${method}`);
}
