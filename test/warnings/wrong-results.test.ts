import { useEditor } from "../support/editor.js";
import { casesOn } from "./support.js";

const editor = useEditor({
  "linqua.json": { warnings: { "query-only-import": "off" } },
  "things.ts": `
export interface Cat { kind: "cat"; lives: number }
export interface Dog { kind: "dog"; breed: string }
export declare class Decimal { equals(other: Decimal): boolean; valueOf(): string; toString(): string }
export declare class Moment { valueOf(): number; static of(n: number): Moment; plus(n: number): Moment }
export class Plain { id = 1 }
export interface Person {
  id: number; name: string; pay: number; town: string | null; tags: string[]; scores: number[]; pet: Cat | Dog; pets: Cat[];
  isActive: boolean; born: Date; at: Moment; hash: Uint8Array; salt: Uint8Array | null; price: Decimal; home: URL;
  roles: Set<string>; notes?: string[]; plain: Plain; brand: string & { mark: 1 }; loose: any; some: {}; count: number;
  byName: Record<string, string[]>; later?: Promise<number>; greet(): string; run: () => void;
}
export declare const people: Person[], visits: { personId: number; page: string; isNew: boolean; who?: Person }[];
export class Rules {
  least = 1;
  constructor() { this.bound = this.bound.bind(this); }
  allows(n: number) { return [n].some((m) => m > this.least); }
  compare(a: number, b: number) { return (a - b) * this.least; }
  bound(n: number) { return n > this.least; }
  pure(n: number) { return n > 1; }
  arrow = (n: number) => n > this.least;
}`,
});

const check = casesOn(
  editor,
  `import { fromAsync, linq } from "linqua";
import { Moment, people, Plain, Rules, visits, type Person } from "./things.js";
declare const ids: number[], wanted: Set<number>, prices: Map<number, number>, rules: Rules, collator: Intl.Collator;
declare const column: "name" | "pay", text: string, field: string, size: number, nameOf: (p: Person) => string, flag: boolean;
declare const isOk: (p: unknown) => Promise<boolean>, find: (id: number) => Promise<Person | null>, maybe: number[] | undefined;
declare const other: { groupBy(key: (p: Person) => unknown): number; max(key: (p: Person) => unknown): number; has(n: number): boolean };
declare const pending: Record<number, Promise<void>>, tasks: Record<string, Promise<void>>;
let match: RegExpExecArray | null, total = 0;
const parseFloat = (text: string) => text.length;
declare const escape: (text: string) => string;
`,
);
const of = (body, tag = "") => `${tag}from p in people ${body}`;
const where = (condition, tag) => of(`where ${condition} select p`, tag);
const orderby = (keys, tag) => of(`orderby ${keys} select p`, tag);
const join = (keys, word = "join") => of(`${word} v in visits on ${keys} select v`);
const unmatched = (test) => of(`left join v in visits on p.id equals v.personId where ${test} select p`);
const twins = (keys) => of(`join q in people on ${keys} select q`);

check(
  "LQ5008",
  [
    [where("«p.id = 1»"), "= 1", "=== 1"],
    [where("«p.id = 1 && p.pay»"), "= 1", "=== 1"],
    [where("p.pay > 1 && !(«p.id = ${size}»)"), "= $", "=== $"],
    [where("«total = p.id»"), "= p", "=== p"],
    [where("p.pets.some(c => «c.lives = 9»)"), "= 9", "=== 9"],
    [of("take while «p.id = 1» select p"), "= 1", "=== 1"],
    [of("group p by «p.pay = 0»"), "= 0", "=== 0"],
    [of("select { isFirst: «p.id = 1» }"), "= 1", "=== 1"],
    where("«p.pay -= 1»"),
    where("(match = /a/.exec(p.name))"),
    where("(total += p.pay) < 10"),
    of("select total += p.pay"),
    of("select (p.pay = 0, p)"),
    of("select p.pets.map(c => { c.lives = 1; })"),
  ],
  /overwrites/,
);

check("LQ5009", [
  [where("«p.id in [1, 2]»"), "p.id in [1, 2]", "[1, 2].includes(p.id)"],
  [where("!(«p.id in ${ids}»)"), "p.id in ${ids}", "${ids}.includes(p.id)"],
  [where('«"a" in p.tags»'), '"a" in p.tags', 'p.tags.includes("a")'],
  [where("«p.id in wanted»"), "p.id in wanted", "wanted.has(p.id)"],
  [where("«p.id in prices»"), "p.id in prices", "prices.has(p.id)"],
  [
    where("«p.id in (from n in ids select n)»"),
    "p.id in (from n in ids select n)",
    "(from n in ids select n).contains(p.id)",
  ],
  where('"lives" in p.pet && p.name in p.byName && "length" in p.tags'),
  where("Symbol.iterator in p.tags && p.id in p.tags && 0 in p.scores && p.id in p.loose"),
]);

check("LQ5010", [
  [orderby("«${column}»"), "${column}", "p[${column}]"],
  [orderby("p.id, «${text}» descending"), "${text}", "p[${text} as keyof typeof p]"],
  [orderby('«"name"»'), '"name"', "p.name"],
  [orderby("«${nameOf}»"), "${nameOf}", "${nameOf}(p)"],
  [orderby("«-p.name»"), "-p.name", "p.name descending"],
  [of("from v in visits group v by «column»"), "column", "p[column]"],
  [of("distinct by «${column}» select p"), "${column}", "p[${column}]"],
  orderby("«2»"),
  of("select from t in p.tags orderby «p.id» select t"),
  orderby("0, Math.random(), p[${column}], -p.pay"),
  of("group p by 1"),
  of("select from v in visits group v by p.name"),
  [of("select <T,>(xs: T[], key: keyof T) => from x in xs orderby «key» select x"), "key", "x[key]"],
  of('group p by "all"'),
  of("group p by ${text}"),
  [of("group p by «${field}»"), "${field}", "p[${field} as keyof typeof p]"],
  join("${size} equals v.personId"),
]);

check(
  "LQ5011",
  [
    orderby("«p.pet»"),
    orderby("p.id, «p» descending"),
    orderby("[p.id, «p.pet»], «p.pets»"),
    orderby("«p.price», «p.hash», «p.roles»"),
    orderby("«p.pet»", "async: "),
    of("group p by p.id into g orderby «g» select g.maxBy(q => «q.pet»)"),
    [orderby("«{ a: p.pay, b: p.name }» descending"), "{ a: p.pay, b: p.name }", "p.pay descending, p.name"],
    orderby("p.name, p.town, p.born, p.at, p.tags, [p.id, p.isActive], p.brand, p.loose, p.some"),
    orderby("p.pet using (a, b) => a.kind.length - b.kind.length"),
    of("select other.max(q => q.pet)"),
    of("select <T extends Person, U>(xs: T[], u: U) => from x in xs let y = u orderby «x», y select x"),
  ],
  /throws/,
);

check("LQ5012", [
  [where('(«from t in p.tags where t === "a" select t»)'), "t)", "t).any()"],
  [where('!«p.tags.filter(t => t === "a")»'), '"a")', '"a").length'],
  [where("p.id > 1 && «p.tags»"), "p.tags", "p.tags.length > 0"],
  [where("«p.roles»"), "p.roles", "p.roles.size > 0"],
  [of("join v in visits on p.id equals v.personId into vs where «vs» select vs"), "vs select", "vs.any() select"],
  [of("let long = p.tags.slice(1) take while «long» select long"), "long select", "long.length > 0 select"],
  [of("select «p.tags.map(Number)» ? 1 : 0"), " ?", ".length > 0 ?"],
  [where('p.town === "Oslo" || «"Rome"»'), '"Rome"', 'p.town === "Rome"'],
  [where("!«p.greet»"), "greet", "greet()"],
  [where("!«${nameOf}»"), "}", "}(p)"],
  [where("!«nameOf»"), "Of", "Of(p)"],
  where('«${"p.pay > 1"}»'),
  where("p.notes && p.town && p.isActive && p.loose && p.pet && ${maybe} && ${text} && flag"),
  where("p.byName.a && p.byName[p.name] && p.notes?.slice(1) && p.name.match(/a/)"),
  where("p.tags && p.tags.length > 0"),
  where("p.id === 1 || true"),
  where("«p.born === ${new Date(0)}» || «new Date(0) !== p.born»"),
  where("p.id === ${new Date(0).getTime()}"),
  [where("Boolean(«p.tags.slice(1)»)"), "(1)", "(1).length > 0"],
  where("!wanted.has(p.id) && wanted.add(p.id) && prices.set(p.id, 1)"),
  [unmatched("«v === null»"), "null", "undefined"],
  [unmatched("«null !== v?.page»"), "null", "undefined"],
  unmatched("v == null || v.who?.town === null"),
  unmatched("v !== null && v !== undefined"),
  unmatched("v === undefined || p.town === null"),
]);

check("LQ5013", [
  where("!«${isOk}(p)»"),
  [where("!«${isOk}(p)»", "async: "), "${isOk}", "await ${isOk}"],
  [where("«find(p.id)» !== null", "async: "), "find", "await find"],
  [of("let ok = isOk(p) where !«ok» select p", "async: "), "ok select", "await ok select"],
  where("p.tags.some(«isOk»)"),
  where("p.tags.every(«async t => isOk(t)»)", "async: "),
  where("p.tags.some(t => «isOk(t)»)", "async: "),
  orderby("«isOk(p)»"),
  [of("group p by [p.id, «isOk(p)»]", "async: "), "isOk", "await isOk"],
  where("!(await isOk(p)) && !p.later && await fromAsync(p.tags).any(t => isOk(t))", "async: "),
  orderby("isOk(p)", "async: "),
  where("p.id > 1 && isOk(p)", "async: "),
  of("select isOk(p)"),
  where("!${pending}[p.id] && !tasks.load"),
]);

check(
  "LQ5014",
  [
    [where("«${prices.has}»(p.id)"), "${prices.has}", "${prices}.has"],
    [where("«${rules.allows}»(p.id)"), "${rules.allows}", "${rules}.allows"],
    [where("«${/a/.test}»(p.name)"), "${/a/.test}", "${/a/}.test"],
    [where("p.scores.some(«${wanted.has}»)"), "has", "has.bind(wanted)"],
    [where("p.scores.some(«rules.allows»)"), "allows", "allows.bind(rules)"],
    [orderby("p.id using «${rules.compare}»"), "compare", "compare.bind(rules)"],
    [of("select «${people[0]!.at.plus}»(1)"), ".plus}", "}.plus"],
    where("${rules.pure}(1) && ${rules.bound}(1) && ${rules.arrow}(1) && ${other.has}(1) && ${Moment.of}(1)"),
    where(
      "${Math.abs}(p.id) && ${Number.isInteger}(p.id) && ${JSON.stringify}(p) && p.scores.some(wanted.has, wanted)",
    ),
    [of("let has = «wanted.has» where has(p.id) select p"), "wanted.has", "wanted.has.bind(wanted)"],
    orderby("p.name using ${collator.compare}"),
  ],
  /lost its 'this'/,
);

check("LQ5015", [
  [join('p.id equals «v.personId && v.page === "/"»'), "&&", "where"],
  [join("p.id equals «v.personId && v.isNew»"), "&&", "where"],
  [
    join("«p.id && p.pay > 1» equals v.personId"),
    " && p.pay > 1 equals v.personId",
    " equals v.personId where p.pay > 1",
  ],
  join("p.id equals «v.personId || v.isNew»"),
  join("p.id equals «v.personId && v.isNew»", "left join"),
  [orderby("«p.name && p.pay»"), " &&", ","],
  [of("group p by «p.name && p.pay»"), "p.name && p.pay", "[p.name, p.pay]"],
  join("p.id equals v.who && v.who.id"),
  join("p.id equals v.personId || 0"),
  orderby("p.tags.length && p.tags[0], p.pay && 1, p.id && p.pay / p.id"),
  join("p.isActive equals v.page && v.isNew"),
  orderby("p.town && p.town.length, p.town || p.name, p.isActive && p.pay > 1"),
]);

check(
  "LQ5016",
  [
    [twins("«p.hash» equals q.hash"), "p.hash equals q.hash", "p.hash.join() equals q.hash.join()"],
    [
      twins("[p.id, «p.price»] equals [q.id, q.price]"),
      "price] equals [q.id, q.price",
      "price.toString()] equals [q.id, q.price.toString()",
    ],
    [of("group p by «p.salt»"), "salt", "salt?.join()"],
    [of("distinct by { a: «p.home» } select p"), "home", "home.toString()"],
    [
      of("group p by «from t in p.tags select t»"),
      "from t in p.tags select t",
      "(from t in p.tags select t).toArray()",
    ],
    of("select «p.price» distinct"),
    of("group p by «p.roles»"),
    of("group p by «new Plain()»"),
    of("let key = { hash: «p.hash» } group p by key"),
    of("group p by [p.name, p.born, p.tags, p.pet, p.plain, p, new Date(p.id), p.loose]"),
    of("select other.groupBy(q => q.hash)"),
  ],
  /never match/,
);

check("LQ5017", [
  [where("«parseFloat»(p.name) > 1"), "parseFloat", "${parseFloat}"],
  where("isFinite(p.id) && escape(p.name) && ${parseFloat}(p.name)"),
]);

check("LQ5018", [
  [of("select «(p.name, p.pay)»"), "(p.name, p.pay)", "[p.name, p.pay]"],
  [orderby("«(p.name.trim(), p.id, p.pay)»"), "(p.name.trim(), p.id, p.pay)", "[p.name.trim(), p.id, p.pay]"],
  of("select (p.run(), p)"),
  of("select (0, p.run)()"),
]);

check("LQ5019", [
  [of("group p by p.id into g select { n: «g.count» }"), "count", "count()"],
  [orderby("«p.name.toLowerCase»"), "Case", "Case()"],
  [of("group p by «p.born.getFullYear»"), "Year", "Year()"],
  of("select [p.count, p.run, p.greet]"),
]);

check("LQ5021", [
  [where("«p.tags.findIndex(t => t > 'a')»"), "'a')", "'a') >= 0"],
  [where("«p.name.search(/A/)»"), "/)", "/) >= 0"],
  where("({ search: (text: string) => text.length }).search(p.name)"),
  where("!p.name.indexOf('A') && p.name.indexOf('a') > 0"),
]);

check("LQ5001", [
  orderby("p.pay take 3 orderby p.name"),
  orderby("p.pay skip while p.pay < 1 orderby p.name"),
  orderby("p.pay distinct by p.town orderby p.name"),
  [orderby("p.pay take 3 orderby p.id «orderby» p.name"), "p.id orderby p.name", "p.name, p.id"],
]);
