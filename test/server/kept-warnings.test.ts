import { expect, test } from "vitest";
import { useEditor } from "../support/editor.js";
import { IMPORTS } from "../support/project.js";

const editor = useEditor();
const file = (member) => `${IMPORTS}declare const owners: { age: number; pet: { legs: 4 }; name: string }[];
const keys = linq\`from p in owners select { key: p.${member} }\`;
export const sorted = linq\`from k in keys let sp▮are = 1 orderby k.key select k\`;`;

test("warnings stay in place while a name is half typed, and follow its type once it is whole", async () => {
  const document = editor.open("a.ts", file("age"));
  const shown = async () => {
    const { items } = await document.request("diagnostic");
    const textOf = ({ start, end }) => document.text.split("\n")[start.line].slice(start.character, end.character);
    return items.map(({ range }) => textOf(range));
  };
  expect(await shown()).toEqual(["spare"]);
  const [{ title }] = await document.actions(["quickfix"]);
  const fixed = await document.after(title, ["quickfix"]);

  document.set(file("ag"));
  expect(await shown()).toEqual(["ag", "spare"]);
  expect(await document.after(title, ["quickfix"])).toBe(fixed.replace("p.age", "p.ag"));
  document.set(file("pet"));
  expect(await shown()).toContain("k.key");
  document.set(file("name"));
  expect(await shown()).toEqual(["spare"]);
});

test("a member of a query's rows is checked as it is typed, and one that plain TypeScript knows is left to it", async () => {
  const code = `${IMPORTS}const row = linq\`from p in people select p\`.first(), first = people[0];\n`;
  for (const name of ["«n»", "«na»", "name", "«names»"]) {
    await editor.open("b.ts", `${code}row.${name};`).expectErrors();
    expect(await editor.open("b.ts", `${code}row.${name}▮;`).completions()).toContain("email");
  }
  for (const name of ["n", "na"]) await editor.open("b.ts", `${code}first.${name};`).expectErrors();
});
