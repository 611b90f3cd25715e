import { pulled, type Plan, type Sink } from "../plan.js";
import { distinct, stepped } from "./steps.js";

/** Sequences one after another. However deeply these nest, reading them takes no more stack. */
export class Chain<Part> {
  constructor(private readonly parts: readonly Part[]) {}

  *leaves(): Iterable<Part> {
    const pending = [...this.parts].reverse();
    for (let part = pending.pop(); part; part = pending.pop()) {
      if (part instanceof Chain) pending.push(...[...(part as Chain<Part>).parts].reverse());
      else yield part;
    }
  }
}

export class Concatenation<T> extends Chain<Plan<T>> implements Plan<T> {
  each(sink: Sink<T>, limit: number): boolean {
    for (const part of this.leaves()) if (!part.each(sink, limit)) return false;
    return true;
  }

  *rows(limit: number): Iterable<T> {
    for (const part of this.leaves()) for (const row of part.rows(limit)) yield row;
  }
}

/** A union of unions is one union, so that adding to one in a loop does not deepen the stack. */
export class Union<T> implements Plan<T> {
  private readonly all: Plan<T>;

  constructor(first: Plan<T>, second: Plan<T>) {
    this.all = new Concatenation([first, second].map((part) => (part instanceof Union ? part.all : part)));
  }

  each(sink: Sink<T>): boolean {
    return stepped(this.all, distinct<T>).each(sink, Infinity);
  }

  rows(): Iterable<T> {
    return stepped(this.all, distinct<T>).rows(Infinity);
  }
}

/** Pairs rows until either side ends. */
export function zip<A, B, R>(first: Plan<A>, second: Plan<B>, result: (a: A, b: B) => R): Plan<R> {
  return pulled(function* (limit) {
    // A generator opens its source at the first read, and closes it only while it is open.
    const others = (function* () {
      for (const row of second.rows(limit)) yield row;
    })();
    try {
      for (const row of first.rows(limit)) {
        const other = others.next();
        if (other.done) return;
        yield result(row, other.value);
      }
    } finally {
      others.return();
    }
  });
}
