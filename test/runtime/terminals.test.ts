import { describe, expect, test } from "vitest";
import { from, fromAsync } from "../../runtime/index.js";

const self = (x) => x;
const big = (n) => n > 1;
const NONE = /found no element/;
const MANY = /found more than one element/;

const CASES = [
  [[], "sum", [], 0],
  [[null, undefined], "sum", [], 0],
  [[1, null, 2.5], "sum", [self], 3.5],
  [[1n, null, 2n], "sum", [], 3n],
  [[1n, 2], "sum", [], /cannot mix numbers and bigints/],
  [[1, "2"], "sum", [], /'sum' needs numbers, but got a string/],
  [["10", "10"], "sum", [parseInt], 20],
  [[1, null, 2], "average", [], 1.5],
  [[1n, 2n], "average", [], 1.5],
  ...["average", "min", "max"].flatMap((name) => [
    [[], name, [], NONE],
    [[undefined, null], name, [], null],
  ]),
  [[2, null, NaN, 1], "min", [], NaN],
  [[NaN, 2, null, 10], "max", [], 10],
  [["a", "B"], "min", [], "B"],
  [["a", "B"], "min", [self, new Intl.Collator("en")], "a"],
  [[new Date(10), new Date(9)], "min", [], new Date(9)],
  [[{ k: null }, { k: 2, first: true }, { k: 2 }], "minBy", [(row) => row.k], { k: 2, first: true }],
  [["a", "b"], "maxBy", [() => null], "a"],
  [[], "maxBy", [self], NONE],
  [[], "aggregate", [Math.max], NONE],
  [[1, 2], "aggregate", [undefined, (all, n) => `${all}${n}`, (text) => `${text}!`], "undefined12!"],
  [[], "all", [big], true],
  [[undefined], "any", [], true],
  ...["first", "last", "single"].flatMap((name) => [
    [[], name, [], NONE],
    [[1], name, [big], NONE],
    [[undefined], name, [], undefined],
    [[1], `${name}OrDefault`, [big], undefined],
    [[1], `${name}OrDefault`, [big, 7], 7],
    [[], `${name}OrDefault`, [7], 7],
    [[null], `${name}OrDefault`, [7], null],
  ]),
  [[1, 2], "single", [], MANY],
  [[1, 2, 3], "singleOrDefault", [big], MANY],
  [[1, 2], "elementAt", [2], /no element at index 2/],
  [[1, 2], "elementAt", [-1], /no element at index -1/],
  [[1, 2], "elementAtOrDefault", [0.5], undefined],
  [[1, 2], "sequenceEqual", [[1]], false],
  [[1], "sequenceEqual", [[1, undefined]], false],
  [[{ a: NaN }], "sequenceEqual", [[{ a: NaN }]], true],
  [[[1, "a"]], "toMap", [], new Map([[1, "a"]])],
  [[1, 1], "toMap", [self], /duplicate key, '1'/],
  [[1, 2], "toMap", [() => NaN], /duplicate key/],
];

describe.each([
  ["an array", from],
  ["an iterator", (rows) => from(rows.values())],
  ["an asynchronous query", fromAsync],
])("over %s", (_name, start) => {
  test.each(CASES)("%o.%s(%o) is %o", async (rows, name, args, expected) => {
    const result = (async () => start(rows)[name](...args))();
    if (expected instanceof RegExp) await expect(result).rejects.toThrow(expected);
    else expect(await result).toStrictEqual(expected);
  });
});

test("counts of none, of all and below zero", () => {
  const ends = (count) =>
    ["take", "takeLast", "skip", "skipLast"].map((name) => from("abc")[name](count).toArray().join(""));
  expect([-1, 0].map(ends)).toEqual([
    ["", "", "abc", "abc"],
    ["", "", "abc", "abc"],
  ]);
  expect([3, 4, Infinity].map(ends)).toEqual(Array(3).fill(["abc", "abc", "", ""]));
});

test("JSON has a query as an array and a group as its key and items", () => {
  expect(JSON.stringify({ groups: from([1, 2, 3]).groupBy(big) })).toBe(
    '{"groups":[{"key":false,"items":[1]},{"key":true,"items":[2,3]}]}',
  );
});

test("changing what toArray gave changes neither the source nor a group", () => {
  const source = [2, 1];
  const group = from(source)
    .groupBy(() => 0)
    .first();
  from(source).toArray().pop();
  group.toArray().pop();
  group.reverse().toArray();
  expect([source, [...group]]).toEqual([
    [2, 1],
    [2, 1],
  ]);
});
