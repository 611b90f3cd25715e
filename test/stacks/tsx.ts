import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { DATA, documentedBlocks, IMPORTS, MALFORMED, MALFORMED_MESSAGE, TENS, THROWING, useStack } from "./stack.js";

describe("tsx", () => {
  const stack = useStack("tsx", { tsx: "4.23.16" }, {});
  const command = documentedBlocks("tsx")[0].trim();

  for (const type of ["module", "commonjs", undefined]) {
    const write = (main) =>
      stack.write({
        "package.json": { type },
        "tsconfig.json": { compilerOptions: { paths: { "@/*": ["./*"] } } },
        "data.ts": DATA,
        "tens.ts": `${IMPORTS}export const tens = ${TENS};`,
        "plain.js": `${IMPORTS}export const plain = ${TENS};`,
        "throwing.ts": THROWING,
        "malformed.ts": MALFORMED,
        "main.ts": main,
      });

    test(`runs bare names in a package of type ${type}, in the format that tsx chooses`, () => {
      write(`${IMPORTS}import { tens } from "@/tens"; import { plain } from "./plain.js";
        console.log(${TENS}, tens, plain, typeof __dirname);
        import("./tens.js").then((again) => console.log(again.tens));`);
      assert.equal(stack.run(command), `20,30 20,30 20,30 ${type === "module" ? "undefined" : "string"}\n20,30`);
    });

    test(`shows where a query fails, in a package of type ${type}`, () => {
      write(`import { read } from "./throwing"; read();`);
      assert.match(stack.fail(command), /throwing\.ts:6:15/);
      write(`import "./malformed";`);
      assert.match(stack.fail(command), MALFORMED_MESSAGE);
    });
  }

  test("works with both loaders named to Node, in either order", () => {
    stack.write({ "main.ts": `${IMPORTS}console.log(${TENS});` });
    for (const type of ["module", "commonjs"]) {
      stack.write({ "package.json": { type } });
      assert.equal(stack.run("node --import tsx --import linqua/register main.ts"), "20,30");
      assert.equal(stack.run("node --import linqua/register --import tsx main.ts"), "20,30");
    }
  });
});
