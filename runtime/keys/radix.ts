// Sorts many rows without comparing them: each key becomes a number, and the rows are dealt out by its digits.
import type { Column } from "../column.js";
import { compare } from "./order.js";

const DIGIT_BITS = 11;
const DIGITS = 1 << DIGIT_BITS;

/** The slots in the default order, stably, or undefined if a key is not a primitive. */
export function radixOrder(
  columns: readonly Column<unknown>[],
  directions: readonly { readonly sign: number }[],
  length: number,
): Uint32Array | undefined {
  let order = new Uint32Array(length);
  let dealt = new Uint32Array(length);
  for (let slot = 0; slot < length; slot++) order[slot] = slot;
  const numbers = new Float64Array(length);
  // The least significant digit comes first, and each pass keeps the order of the one before among its ties.
  for (let column = columns.length - 1; column >= 0; column--) {
    if (!copyNumbers(columns[column]!, numbers) && !copyRanks(columns[column]!, numbers)) return undefined;
    for (const words of toWords(numbers, directions[column]!.sign)) {
      for (let shift = 0; shift < 32; shift += DIGIT_BITS)
        if (deal(order, dealt, words, shift)) [order, dealt] = [dealt, order];
    }
  }
  return order;
}

function copyNumbers(keys: Column<unknown>, numbers: Float64Array): boolean {
  for (let slot = 0; slot < numbers.length; slot++) {
    const key = keys.get(slot);
    if (typeof key !== "number" || Number.isNaN(key)) return false;
    numbers[slot] = key;
  }
  return true;
}

/** Only the distinct keys are compared. */
function copyRanks(keys: Column<unknown>, numbers: Float64Array): boolean {
  const seen = new Map<unknown, number>();
  for (let slot = 0; slot < numbers.length; slot++) {
    // `sort` would put `undefined` last, whatever it was told.
    const key = keys.get(slot) ?? null;
    let number = seen.get(key);
    if (number === undefined) {
      if (Object(key) === key || typeof key === "symbol") return false;
      seen.set(key, (number = seen.size));
    }
    numbers[slot] = number;
  }
  const distinct = [...seen.keys()];
  distinct.sort(distinct.every((key) => typeof key === "string") ? undefined : compare);
  const ranks = new Uint32Array(distinct.length);
  for (let index = 1, rank = 0; index < distinct.length; index++) {
    if (compare(distinct[index - 1], distinct[index]) !== 0) rank++;
    ranks[seen.get(distinct[index])!] = rank;
  }
  for (let slot = 0; slot < numbers.length; slot++) numbers[slot] = ranks[numbers[slot]!]!;
  return true;
}

/** The low and the high half of each number's bits, changed so that they order as unsigned integers. */
function toWords(numbers: Float64Array, sign: number): Uint32Array[] {
  const low = new Uint32Array(numbers.length);
  const high = new Uint32Array(numbers.length);
  const bits = new DataView(new ArrayBuffer(8));
  for (let slot = 0; slot < numbers.length; slot++) {
    // Adding 0 makes -0 a tie with 0.
    bits.setFloat64(0, sign * numbers[slot]! + 0);
    const top = bits.getInt32(0);
    const ifNegative = top >> 31;
    low[slot] = bits.getInt32(4) ^ ifNegative;
    high[slot] = top ^ (ifNegative | (1 << 31));
  }
  return [low, high];
}

/** Returns false, having done nothing, where every row has the same digit. */
function deal(order: Uint32Array, dealt: Uint32Array, words: Uint32Array, shift: number): boolean {
  const next = new Uint32Array(DIGITS + 1);
  for (let slot = 0; slot < words.length; slot++) next[((words[slot]! >>> shift) & (DIGITS - 1)) + 1]!++;
  if (next.includes(words.length)) return false;
  for (let digit = 1; digit < DIGITS; digit++) next[digit]! += next[digit - 1]!;
  for (let index = 0; index < order.length; index++) {
    const slot = order[index]!;
    dealt[next[(words[slot]! >>> shift) & (DIGITS - 1)]!++] = slot;
  }
  return true;
}
