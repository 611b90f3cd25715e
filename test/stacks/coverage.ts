import assert from "node:assert/strict";
import { IMPORTS } from "./stack.js";

/** Every clause of `whole` runs, and all but the `select` of `part`. */
export const COVERED = {
  "whole.ts": `${IMPORTS}export const whole = () => linq<number>\`
      from n in numbers
      join m in numbers on n equals m
      orderby m descending
      group n by n % 2 into g
      select g.key
    \`.toArray();\n`,
  "part.ts": `${IMPORTS}export const part = () => linq\`
      from n in numbers
      where n > 5
      select n * 10
    \`.toArray();\n`,
};

export function assertCoverage(report) {
  assert.match(report, /whole\.ts( *\| *100){4}/);
  assert.match(report, /part\.ts .*\| 6 *$/m);
}
