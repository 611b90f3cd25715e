import assert from "node:assert/strict";
import { describe, test } from "node:test";
import {
  DATA,
  documentedFiles,
  HAS_PARSER,
  IMPORTS,
  MALFORMED,
  MALFORMED_MESSAGE,
  TENS,
  THROWING,
  useStack,
} from "./stack.js";

describe("Bun", () => {
  const stack = useStack(
    "bun",
    { bun: "1.5.0" },
    {
      ...documentedFiles("Bun"),
      "data.ts": DATA,
      "required.cjs": `const { linq } = require("linqua"); const numbers = [1, 2, 3]; module.exports = ${TENS};`,
      "throwing.ts": THROWING,
      "malformed.ts": MALFORMED,
      "tens.test.ts": `${IMPORTS}import { expect, test } from "bun:test"; test("tens", () => expect(${TENS}).toBe("20,30"));`,
    },
  );
  const MAIN = `${IMPORTS}import required from "./required.cjs"; console.log(${TENS}, required);`;

  test("runs and tests with the preload", () => {
    stack.write({ "main.ts": MAIN });
    assert.equal(stack.run("bun main.ts"), "20,30 20,30");
    assert.match(stack.run("bun test"), /1 pass/);
  });

  test("bundles, without the parser", () => {
    stack.write({ "main.ts": MAIN });
    stack.run("bun build.ts");
    assert.equal(stack.run("bun out/main.js"), "20,30 20,30");
    assert.equal(HAS_PARSER.test(stack.read("out/main.js")), false);
  });

  test("bundles a script as text as it was written", () => {
    stack.write({ "main.ts": `import text from "./throwing.ts" with { type: "text" }; console.log(text);` });
    stack.run("bun build.ts");
    assert.equal(stack.run("bun out/main.js"), THROWING.trim());
  });

  test("shows where a query fails", () => {
    stack.write({ "main.ts": `import { read } from "./throwing"; read();` });
    assert.match(stack.fail("bun main.ts"), /throwing\.ts:6:/);
    assert.match(stack.fail("bun build.ts && bun out/main.js"), /throwing\.ts:6:/);
    stack.write({ "main.ts": `import "./malformed";` });
    assert.match(stack.fail("bun main.ts"), MALFORMED_MESSAGE);
    assert.match(stack.fail("bun build.ts"), MALFORMED_MESSAGE);
  });
});
