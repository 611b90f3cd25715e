import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { load } from "./back-ends.js";

test("code that 0.1.0 compiled still runs", async () => {
  const run = load(readFileSync(new URL("compiled-by-0.1.0.txt", import.meta.url), "utf8"));
  const rows = [
    { k: 1, n: 2 },
    { k: 2, n: 5 },
    { k: 1, n: 3 },
  ];
  expect(await run(rows, async (value) => value)).toEqual({
    sorted: [5, 2],
    joined: [
      [5, 2],
      [undefined, 1],
      [undefined, 2],
    ],
    grouped: [5, 5],
    counted: [
      [1, 2],
      [2, 1],
    ],
    async: [5, 3, 2],
    tree: ["from", "select"],
  });
});
