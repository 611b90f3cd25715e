// TypeScript gives up on a function whose flow is too long, and then takes its variables for `any`.
import { expect, test } from "vitest";
import { IMPORTS } from "../support/project.js";
import { findingsOf, projectOf } from "./support.js";

const TYPO = "linq`from n in ${data} select n.nope`";
const longFunction = (last, type = "") =>
  `${IMPORTS}export function f()${type} {\nconst data = [];\n${"data[0] = 0;\n".repeat(2100)}${last};\n}\n`;
const errorsOf = (files) => findingsOf(projectOf(files)).map(({ file, code, message }) => `${file} ${code} ${message}`);

test("a query in such a function is said to be unchecked, and one beside it is checked", () => {
  const errors = errorsOf({
    "beside.ts": `${longFunction("", ": void")}const data = [0];\n${TYPO};`,
    "inside.ts": longFunction(TYPO, ": void"),
  });
  expect(errors.filter((it) => !it.includes(" TS2563 "))).toEqual([
    expect.stringMatching(/^beside.ts TS2339 /),
    expect.stringMatching(/^inside.ts LQ9001 .*too many conditions/),
  ]);
});

test("so are the queries of the files that TypeScript then skips", () => {
  const errors = errorsOf({
    "long.ts": longFunction("return data"),
    "user.ts": `${IMPORTS}import { f } from "./long.js";\nconst data = f();\n${TYPO};`,
  });
  expect(errors).toContainEqual(expect.stringMatching(/^user.ts LQ9001 .*too many conditions/));
});
