import { Buckets } from "../keys/buckets.js";
import { forEach, pulled, type Plan } from "../plan.js";
import { orUnmatched } from "./keyed.js";

/** The inner rows of a full join, for one reading. It notes which of them have been paired. */
export class Partners<U> {
  private readonly buckets = new Buckets<unknown, U>();
  private readonly inOrder: [row: U, bucket: number][] = [];
  private readonly paired = new Set<number>();

  add(key: unknown, row: U): void {
    this.inOrder.push([row, this.buckets.add(key, row)]);
  }

  /** The rows with this key, or else one `undefined`. */
  of(key: unknown): readonly (U | undefined)[] {
    const bucket = this.buckets.match(key);
    this.paired.add(bucket);
    return orUnmatched(this.buckets.rows(bucket));
  }

  unpaired(): U[] {
    return this.inOrder.filter(([, bucket]) => !this.paired.has(bucket)).map(([row]) => row);
  }
}

export function fullJoin<T, U, R>(
  outer: Plan<T>,
  inner: Plan<U>,
  outerKey: (row: T) => unknown,
  innerKey: (row: U) => unknown,
  result: (outer: T | undefined, inner: U | undefined) => R,
): Plan<R> {
  const read = (): Partners<U> => {
    const partners = new Partners<U>();
    forEach(inner, (row) => partners.add(innerKey(row), row));
    return partners;
  };
  return pulled(function* () {
    let partners: Partners<U> | undefined;
    for (const row of outer.rows(Infinity))
      for (const partner of (partners ??= read()).of(outerKey(row))) yield result(row, partner);
    for (const partner of (partners ?? read()).unpaired()) yield result(undefined, partner);
  });
}
