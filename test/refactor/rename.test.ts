import { expect, test } from "vitest";
import { useEditor } from "../support/editor.js";
import { IMPORTS, moduleOf } from "../support/project.js";

const editor = useEditor();
const renamed = async (text, newName) =>
  editor.applied(await editor.open("query.ts", text).request("rename", { newName }))["query.ts"];
const joined = (left, right) => moduleOf(`from p in people join v in visits on ${left} equals ${right} select v`);
const nested = moduleOf("from p in people select [1].map((x) => from ▮t in p.tags select [x, [2].map((y) => t)])");
const inner = `${IMPORTS}const ▮least = 1;\nexport const f = (most = 2) => [most, linq\`from p in people select least\`];`;

test.each([
  [joined("{ ▮a: p.id, b: p.name }", "{ a: v.personId, b: v.page }"), "b", /already has a member/],
  [joined("{ ▮a: p.id }", "{ ...{ a: v.personId } }"), "c", /other side/],
  [joined("{ ▮a: p.id }", "{ a: v.personId }"), "__proto__", /cannot name/],
  [nested, "x", /already means/],
  [nested, "y", /already means/],
  [inner, "most", /already means/],
])("a rename that would change the program is refused: %#", (text, name, reason) =>
  expect(renamed(text, name)).rejects.toThrow(reason),
);

test.each([joined("{ ▮a: p.id, b: p.name }", "{ a: v.personId, b: v.page }"), nested, inner])(
  "and one to a free name is made: %#",
  async (text) => expect((await renamed(text, "free")).match(/\bfree\b/g)).toHaveLength(2),
);
