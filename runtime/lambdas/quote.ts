import { callback } from "../arguments.js";

/** Registered, since `linqua/sql` is a bundle of its own. */
const QUOTED = Symbol.for("linqua.quoted");

declare const quoted: unique symbol;

/** Tells the editor that a function has been through `quote`. */
export interface Quoted {
  readonly [quoted]?: true;
}

/**
 * Marks a function of one expression, so that a database query can call it. In memory it is the same function.
 * @example
 * quote((n: number, limit: number) => n > limit)(3, 2) // true
 */
export function quote<Fn extends (...parameters: any[]) => unknown>(fn: Fn): Fn & Quoted {
  return Object.defineProperty(callback(fn, "quote"), QUOTED, { value: true });
}

export function isQuoted(value: unknown): value is (...parameters: unknown[]) => unknown {
  return typeof value === "function" && QUOTED in value;
}
