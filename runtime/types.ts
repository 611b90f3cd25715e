// The false branches are reached only by `any`, which they keep.

/** The type of an iterable's elements. */
export type ElementOf<Source> = Source extends Iterable<infer T> ? T : any;

/** What an asynchronous query can read: an async or plain iterable, or a promise of one. */
export type AsyncSource<T = unknown> = AsyncIterable<T> | Iterable<T> | PromiseLike<AsyncIterable<T> | Iterable<T>>;

/** The type of the rows that an asynchronous query reads from a source. */
export type AsyncElementOf<Source> =
  Source extends AsyncIterable<infer T>
    ? Awaited<T>
    : Source extends Iterable<infer T>
      ? Awaited<T>
      : Source extends PromiseLike<AsyncIterable<infer T> | Iterable<infer T>>
        ? Awaited<T>
        : any;

export type Awaitable<T> = T | PromiseLike<T>;

/** An order of one's own: a function as for `Array.prototype.sort`, or an `Intl.Collator`. */
export type Comparer<Key> = ((a: Key, b: Key) => number) | Intl.Collator;

/**
 * TypeScript has this built in only from 5.4. A type parameter that is kept from inference needs the default `any`,
 * since a named comparer is checked before the lambda beside it has been looked at.
 */
export type NoInfer<T> = [T][T extends unknown ? 0 : never];

/** The result of `min` or `max`, which is `null` where every value was `null` or `undefined`. */
export type Aggregated<Value> = Value extends null | undefined ? null : Value;

export type Mean<Value> = Value extends null | undefined ? null : number;

interface TypeNames {
  string: string;
  number: number;
  bigint: bigint;
  boolean: boolean;
  symbol: symbol;
  object: object;
  function: (...args: any[]) => unknown;
}

/** A class, or a word that `typeof` gives. */
export type TypeTest = keyof TypeNames | (abstract new (...args: any[]) => unknown);

/** The values that pass a `TypeTest`. */
export type Tested<Test> = Test extends keyof TypeNames
  ? TypeNames[Test]
  : Test extends StringConstructor | NumberConstructor | BooleanConstructor
    ? ReturnType<Test>
    : Test extends abstract new (...args: any[]) => infer Instance
      ? Instance
      : never;

/** The members of `T` that are a `Kind`, as a type guard would narrow it. */
export type Narrowed<T, Kind> = 0 extends 1 & T ? Kind : T extends Kind ? T : Kind extends T ? Kind : never;

/** The result of `sum`. With no value to show that they were bigints, it is the number 0. */
export type Total<Value> = Value extends number | null | undefined ? number : 0 extends 1 & Value ? number : bigint | 0;
