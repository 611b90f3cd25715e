import { transform } from "sucrase";
import { expect, test } from "vitest";
import * as linqua from "../../runtime/index.js";
import { examples, manual } from "./doc-examples.js";

function evaluate(code: string) {
  const { code: plain } = transform(`(async () => (${code}))()`, { transforms: ["typescript"] });
  return new Function(...Object.keys(linqua), `return ${plain}`)(...Object.values(linqua));
}

const methodsOf = (type) => Object.getOwnPropertyNames(type.prototype).filter((name) => name !== "constructor");

test.each(examples)("$file: $subject", async ({ code, result }) => {
  const value = await evaluate(code);
  expect(value instanceof linqua.Query ? [...value] : value).toStrictEqual(await evaluate(result));
});

test("every operator has an example, an asynchronous twin and a line in the manual", () => {
  const operators = [linqua.Query, linqua.OrderedQuery].flatMap(methodsOf).filter((name) => name !== "toJSON");
  expect(operators.length).toBeGreaterThan(60);
  for (const file of ["query.ts", "async/query.ts"]) {
    const documented = examples.filter((example) => example.file === file).map(({ subject }) => subject);
    expect(operators.filter((name) => !documented.includes(name))).toEqual([]);
  }
  expect(operators.filter((name) => !new RegExp(`\`${name}[(\`]`).test(manual))).toEqual([]);
});
