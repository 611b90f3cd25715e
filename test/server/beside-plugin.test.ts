// Where the editor's own TypeScript has the plugin, the server speaks only of the text of queries.
import { expect, test } from "vitest";
import { useEditor } from "../support/editor.js";
import { IMPORTS } from "../support/project.js";

const editor = useEditor({ "linqua.json": {} }, { settings: { typescriptPlugin: true } });
const CODE = `${IMPORTS}const q = linq\`from p in people select p\`;\nq.first().▮nmae;\nq.first().name;\nlinq\`from v in \${visits} select v.secnds\`.first();\n`;
const codes = async (document) => (await document.diagnostics()).map(({ code }) => code);
const without = (...uris) => editor.connection.sendNotification("linqua/withoutPlugin", { uris });

test("the setting silences it outside queries, until the client says that a file has no plugin", async () => {
  const document = editor.open("query.ts", CODE);
  await expect.poll(() => codes(document), { timeout: 20_000 }).toEqual(["TS2551"]);
  await without(document.uri);
  expect(await codes(document)).toEqual(["LQ5006", "TS2339", "TS2551"]);
  await without();
  expect(await codes(document)).toEqual(["TS2551"]);
});

test.each(["hover", "completion", "definition", "references"])(
  "%s outside a query is left to the plugin",
  async (method) => {
    const document = editor.open("query.ts", CODE.replace("▮", "").replace("().name", "().▮name"));
    const ask = () => document.request(method, { context: { includeDeclaration: true } });
    await without();
    expect(await ask()).toBeNull();
    await without(document.uri);
    expect(await ask()).not.toBeNull();
  },
);

test("a directive above a query is reported as unused, since the plugin does not see it", async () => {
  await without();
  const code = (member) => `${IMPORTS}// @ts-expect-error\nlinq\`from v in \${visits} select v\`.first().${member};`;
  expect(await codes(editor.open("query.ts", code("page")))).toEqual(["TS2578"]);
  expect(await codes(editor.open("query.ts", code("nope")))).toEqual([]);
});

test("a query that only types can find is spoken for, since the plugin cannot see it", async () => {
  await without();
  const code = `${IMPORTS}export const f = (tag: typeof linq) => tag\`from v in \${visits} select v\`.first().nope;`;
  expect(await codes(editor.open("query.ts", code))).toContain("TS2339");
});
