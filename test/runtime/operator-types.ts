/** Sound uses of the operators that must check, and beside them unsound ones that must not. */
export const OPERATOR_TYPES = `
type P = { id: number; name: string; town: string | null; role: "a" | "b"; born: Date };
declare const people: P[];
const byText = (a: string, b: string) => a.localeCompare(b);
const byNumber = (a: number, b: number) => a - b;
const byAny = <K,>(a: K, b: K) => (a < b ? -1 : 1);
const q = from(people), a = fromAsync(people);
is<P>()(q.maxBy((p) => p.name, byText));
is<P>()(q.minBy((p) => p.town, byText));
is<P>()(q.minBy((p) => p.role, byText));
is<P>()(q.minBy((p) => p.role, byAny));
is<P>()(q.minBy((p) => p.town, (x, y) => x.length - y.length));
is<P>()(q.minBy((p) => p.town, (x: string, y: string) => 0));
is<P>()(q.minBy((p) => p.town, new Intl.Collator().compare));
is<string>()(q.max((p) => p.name, byText));
is<string | null>()(q.min((p) => p.town, byText));
is<"a" | "b">()(q.min((p) => p.role, byText));
q.orderBy((p) => p.name, byText).thenBy((p) => p.role, byText).thenByDescending((p) => p.id, byNumber).orderByDescending((p) => p.name, new Intl.Collator().compare);
q.orderBy((p) => p.name, (x, y) => x.length - y.length).thenBy((p) => p.id, byAny);
from(["a"]).order(byText).max(undefined, byText);
is<Promise<P>>()(a.maxBy((p) => p.name, byText));
is<Promise<P>>()(a.minBy(async (p) => p.town, byText));
is<Promise<P>>()(a.minBy(async (p) => p.town, (x, y) => x.length - y.length));
is<Promise<string>>()(a.max(async (p) => p.name, byText));
is<Promise<string | null>>()(a.min((p) => p.town, byText));
is<Promise<"a" | "b">>()(a.min((p) => p.role, byText));
a.orderBy(async (p) => p.name, byText).thenBy((p) => p.role, Promise.resolve(byText)).thenByDescending(async (p) => p.id, (x, y) => x - y);
// @ts-expect-error
q.maxBy((p) => p.id, byText);
// @ts-expect-error
q.max((p) => p.id, byText);
// @ts-expect-error
q.orderBy((p) => p.id, byText);
// @ts-expect-error
q.orderBy((p) => p.town, byText);
// @ts-expect-error
a.orderBy(async (p) => p.town, byText);
// @ts-expect-error
a.maxBy(async (p) => p.id, byText);
void (<T extends number>(xs: T[]): T => from(xs).max());
void (<T extends string | Date>(xs: T[]): T => from(xs).min());
void (<T extends { id: number }>(xs: T[]): T["id"] => from(xs).max((x) => x.id));
void (<T, K extends number>(xs: T[], f: (x: T) => K): K => from(xs).min(f));
void (<T extends number>(xs: T[]): number => from(xs).sum() + from(xs).average());
void (<T, K extends number>(xs: T[], f: (x: T) => K): number => from(xs).sum(f) + from(xs).average(f));
void (<K extends string>(xs: Record<K, number>[], k: K): number => from(xs).sum((x) => x[k]) + from(xs).average((x) => x[k]) + from(xs).max((x) => x[k]));
void (<T,>(xs: T[]): T | null => from(xs).max());
void (<T, K extends keyof T>(xs: T[], k: K): T[K] | null => from(xs).max((x) => x[k]));
void (<T, K>(xs: T[], f: (x: T) => K, c: (a: K, b: K) => number): T => from(xs).orderBy(f, c).maxBy(f, c));
void (<T, K>(xs: T[], f: (x: T) => K, c: Comparer<K>): T => from(xs).orderBy((x) => f(x), c).maxBy((x) => f(x), c));
void (<T,>(xs: T[][]): T[] => from(xs).selectMany((x) => x).toArray());
void (<T, U>(xs: T[], f: (x: T) => Iterable<U>): Query<U> => from(xs).selectMany(f));
void (<T, U>(xs: T[], ys: readonly U[]): [T, U][] => from(xs).join(ys, () => 1, () => 1, (x, y): [T, U] => [x, y]).toArray());
void (<T, S extends Iterable<T>>(xs: S): T[] => from(xs).toArray());
void (<T, S extends T[]>(xs: S[]): T[] => from(xs).selectMany((x) => x).toArray());
void (<T extends { tags: string[] }>(xs: T[]): number[] => from(xs).selectMany((x) => x.tags, (_x, t) => t.length).toArray());
void (<K extends string>(xs: Record<K, string[]>[], k: K): number[] => from(xs).selectMany((x) => x[k]).select((t) => t.length).toArray());
void (<S extends readonly { id: number }[]>(xs: S): number[] => range(0, 1).leftJoin(xs, (n) => n, (x) => x.id, (n, x) => x?.id ?? n).toArray());
void (<T,>(xs: T[]): string[] => from(xs).ofType("string").toArray());
void (<T extends object>(xs: unknown[], type: new () => T): T[] => from(xs).ofType(type).toArray());
void (<T extends object>(xs: unknown[], type: new () => T): T[] => from(xs).cast(type).toArray());
void (<T,>(xs: T[], op: (q: Query<T>) => Generator<T>): T[] => from(xs).pipe(op).toArray());
void (<T extends bigint>(xs: T[]): bigint | 0 => from(xs).sum((x) => x));
void (<T extends number | null>(xs: T[]): number | null => from(xs).average() ?? from(xs).sum((x) => x));
void (<T, K>(xs: T[], f: (x: T) => K): Map<K, T[]> => from(xs).groupBy(f).toMap((g) => g.key, (g) => g.toArray()));
void (<T,>(xs: (T | null)[]): NonNullable<T>[] => from(xs).where((x): x is NonNullable<T> => x != null).toArray());
void (<T,>(xs: T[], d: T): T => from(xs).firstOrDefault(d));
void (<T extends number>(xs: AsyncQuery<T>): Promise<T> => xs.max());
void (<T extends number>(xs: T[]): Promise<T> => fromAsync(xs).min());
void (<T, K extends number>(xs: AsyncQuery<T>, f: (x: T) => Promise<K>): Promise<K> => xs.min(f));
void (async <T extends number>(xs: AsyncQuery<T>): Promise<number> => (await xs.sum()) + (await xs.average()));
void (async <T, K extends number>(xs: AsyncQuery<T>, f: (x: T) => K): Promise<number> => (await xs.sum(f)) + (await xs.average(f)));
void (<T, K>(xs: AsyncQuery<T>, f: (x: T) => K, c: (a: K, b: K) => number): Promise<T> => xs.orderBy(f, c).maxBy(f, c));
void (<T, K>(xs: AsyncQuery<T>, f: (x: T) => Promise<K>, c: (a: K, b: K) => number): Promise<T> => xs.orderBy(f, c).maxBy(f, c));
void (<T,>(xs: AsyncQuery<T[]>): Promise<T[]> => xs.selectMany((x) => x).toArray());
void (<T,>(xs: AsyncIterable<T>): AsyncQuery<T> => fromAsync(xs));
void (<T,>(xs: AsyncQuery<T>): Promise<T | null> => xs.max());
void (<T, S extends T[]>(xs: AsyncQuery<S>): Promise<T[]> => xs.selectMany((x) => x).toArray());
void (<T, U>(xs: AsyncQuery<T>, ys: U[]): Promise<U[]> => xs.join(ys, () => 1, () => 1, (_x, y) => y).toArray());
void (<T, K extends string>(xs: AsyncQuery<T>, f: (x: T) => K): Promise<K> => xs.max(f));
void (<T, S extends Iterable<T>>(ys: S): T[] => range(0, 1).join(ys, () => 1, () => 1, (_x, y) => y).toArray());
is<number | null>()(from([1, undefined]).max());
is<number | null>()(from([1, null]).average());
is<any>()(from(anything).max());
is<any>()(q.max(() => anything));
is<number>()(q.sum(() => anything));
is<bigint | 0>()(q.sum(() => 1n));
is<unknown>()(from<unknown>([]).max());
is<Date>()(q.max((p) => p.born));
is<number>()(q.max((p) => p.id));
is<boolean>()(q.max((p) => p.id > 1));
is<Promise<number | null>>()(fromAsync([1, undefined]).max());
is<Promise<any>>()(a.max(() => anything));
is<Promise<boolean>>()(a.max(async (p) => p.id > 1));
is<Promise<number>>()(a.max((p) => p.id ? 1 as number : Promise.resolve(2)));
const widerAsync: AsyncQuery<unknown> = a;
is<string | null>()(q.max((p) => p.town, (x, y) => x.length - y.length));
is<Promise<string | null>>()(a.max(async (p) => p.town, (x, y) => x.length - y.length));
is<Promise<string | null>>()(a.max(async (p) => p.town));
is<string | null>()(q.max((p) => p.town ?? undefined));
is<string | number>()((null! as Query<string> | Query<number>).max());
void (<T, K extends string>(xs: T[], f: (x: T) => K): K => from(xs).max((x) => f(x), byText));
void (<T extends string>(xs: T[]): T[] => from(xs).order(byText).thenBy((x) => x, byText).toArray());
void (<T extends string>(xs: AsyncQuery<T>): Promise<T> => xs.orderBy((x) => x, byText).max((x) => x, byText));
// @ts-expect-error
void (<T extends number | undefined>(xs: T[]): T => from(xs).max());
is<Query<{ n: number | undefined; s: string | undefined }>>()(from([1]).fullJoin("ab", (n) => n, (s) => s.length, (n, s) => ({ n, s })));
is<Promise<P[]>>()(toPage(q, "", { sort: ["id"], filter: { name: "string" } }).then((page) => page.rows));
is<Promise<P[]>>()(toPage(a, [["sort", "id"]]).then((page) => page.rows));
toPage(from(anything), { page: "2" }, { sort: ["any"], filter: { column: "date" } });
// @ts-expect-error
toPage(q, "", { sort: ["nmae"] });
// @ts-expect-error
toPage(a, "", { filter: { nmae: "string" } });
`;
