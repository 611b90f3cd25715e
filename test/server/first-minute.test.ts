import { describe, expect, test } from "vitest";
import { useEditor, withTextEdits } from "../support/editor.js";
import { IMPORTS, moduleOf } from "../support/project.js";

const editor = useEditor({ "holes/linqua.json": { warnings: { "bare-name": "warning" } } });

/** In the order in which an editor lists them. */
async function listed(marked, name = "query.ts") {
  const document = editor.open(name, marked);
  const items = (await document.request("completion"))?.items ?? [];
  const key = ({ sortText, label }) => `${sortText ?? label} ${label}`;
  return { document, items: items.toSorted((a, b) => (key(a) < key(b) ? -1 : 1)) };
}
const first = async (count, ...args) => (await listed(...args)).items.slice(0, count).map(({ label }) => label);

describe("a tag that is not imported", () => {
  const QUERY = "export const q = linq`from p in ${[1]} select p.▮`;";
  test.each([
    ["query.ts", "«»", 'import { linq } from "linqua";\n'],
    ["query.ts", "«»import { people } from './model.js'\n", "import { linq } from 'linqua'\n"],
    ["query.ts", 'import { «»from } from "linqua";\n', "linq, "],
    ["query.ts", '«»import type { Query } from "linqua";\n', 'import { linq } from "linqua";\n'],
    ["query.ts", '#!/usr/bin/env node\n"use client";\n«»/** The rows. */\n', 'import { linq } from "linqua";\n'],
    ["query.cjs", '«»const fs = require("fs");\n', 'const { linq } = require("linqua");\n'],
  ])("is imported in one step in %s, after %j", async (name, head, added) => {
    const expected = (head.replace("«»", added) + QUERY).replace("▮", "");
    const { document, items } = await listed(head + QUERY, name);
    expect(items.map((item) => withTextEdits(document.text, [item.textEdit, ...item.additionalTextEdits]))).toEqual([
      expected,
    ]);
    expect(await document.after(`Import 'linq' from "linqua"`)).toBe(expected);
  });

  test.each([
    `declare const linq: any;\n${QUERY}`,
    `import { linq } from "./other.js";\n${QUERY}`,
    "linq`from p in ${[1].▮} select p`;",
    "html`from p in xs select p.▮`;",
  ])("is not what %j has", async (code) => expect(await first(1, code)).toEqual([]));
});

test("after 'in', sequences come first and the tag does not", async () => {
  const code = `${IMPORTS}const aaa = 1, all = new Set([1]), also = "";\nlinq\`from p in ▮\`;`;
  expect(await first(6, code)).toEqual(["all", "people", "shapes", "visits", "aaa", "also"]);
  expect(await first(1, moduleOf("from row in [[1]] from n in ▮"))).toEqual(["people"]);
});

test("after 'in', a name goes into a hole where bare names are warned of", async () => {
  const inserted = async (folder, query, label) => {
    const { items } = await listed(
      `import { linq } from "linqua";\nconst rows = [[1]];\nlinq\`${query}\`;`,
      `${folder}query.ts`,
    );
    return items.find((item) => item.label === label).textEdit?.newText ?? label;
  };
  expect(await inserted("holes/", "from r in ro▮", "rows")).toBe("${rows}");
  expect(await inserted("holes/", "from row in rows from n in ▮", "row")).toBe("row");
  expect(await inserted("holes/", "from r in ▮", "Object")).toBe("Object");
  expect(await inserted("", "from r in ro▮", "rows")).toBe("rows");
});

test("after a group's dot, 'key' comes first", async () => {
  expect(await first(1, moduleOf("from p in people group p by p.age into g select g.▮"))).toEqual(["key"]);
  expect(await first(1, moduleOf("from p in [{ key: 1, a: 2 }] select p.▮"))).toEqual(["a"]);
});

test.each([
  ["from p in people join v in visits on ▮", "p.id equals v.personId"],
  ["from v in visits left join who in ${people} on ▮\n select v", "v.personId equals who.id"],
  ["from v in visits from s in shapes join p in people on v▮ select v", "v.personId equals p.id"],
  ["from a in [{ id: 1, sku_code: 'x' }] join b in [{ id: 1, sku_code: 'y' }] on ▮", "a.sku_code equals b.sku_code"],
  ["from p in people join v in [{ personId: 'text' }] on ▮", "p"],
  ["from p in people join v in visits on ▮ equals v.personId select v", "p"],
])("the first offer in %j is %s", async (query, label) => expect(await first(1, moduleOf(query))).toEqual([label]));
