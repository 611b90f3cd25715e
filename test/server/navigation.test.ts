import { describe, expect, test } from "vitest";
import { useEditor } from "../support/editor.js";
import { IMPORTS, MODEL, moduleOf } from "../support/project.js";

const editor = useEditor(
  {
    "closed.ts": moduleOf("from { seconds } in visits from v in visits where v.seconds > 1 select v"),
    "consumer.ts":
      'import { result } from "./closed.js";\nconst { seconds } = result.first();\nresult.last().seconds;\n',
  },
  { settings: { inlayHints: { rangeVariableTypes: true } } },
);
const open = (query) => editor.open("query.ts", moduleOf(`\n${query}\n`));
const ask = async (document, method, params) => editor.shown(await document.request(method, params));
const ALL = { context: { includeDeclaration: true } };
const atSeconds = () => editor.open("model.ts", MODEL.replace("seconds: number", "▮seconds: number"));

describe("definition", () => {
  test("of a range variable", async () =>
    expect(await ask(open("from p in people let n = 1 where ▮p.age select n"), "definition")).toEqual([
      "query.ts: from «p» in people let n = 1 where p.age select n",
    ]));
  test("of a member", async () =>
    expect(await ask(open("from p in people select p.▮age"), "definition")).toEqual(["model.ts: «age»: number;"]));
  test("of a type", async () =>
    expect(await ask(open("from p in people select ▮p"), "typeDefinition")).toEqual([
      "model.ts: export interface «Person» {",
    ]));
  test("of a row's property, from outside", async () => {
    const document = editor.open(
      "query.ts",
      `${IMPORTS}const q = linq\`\nfrom p in people select { n: p.name }\n\`;\nq.first().▮n;`,
    );
    expect(await ask(document, "definition")).toEqual(["query.ts: from p in people select { «n»: p.name }"]);
  });
  test("is left to plain TypeScript where it knows", async () => {
    expect(await open("from p in ${▮people} select p").request("definition")).toBeNull();
    expect(await open("from p in ${▮people} select p").request("typeDefinition")).toBeNull();
  });
});

describe("references", () => {
  test("of a range variable stop at into", async () =>
    expect(await ask(open("from p in people\nselect ▮p into p\nselect p"), "references", ALL)).toEqual([
      "query.ts: from «p» in people",
      "query.ts: select «p» into p",
    ]));

  test("from outside are the uses that plain TypeScript misses, in closed files too", async () =>
    expect(await ask(atSeconds(), "references", ALL)).toEqual([
      "closed.ts: export const result = linq`from { seconds } in visits from v in visits where v.«seconds» > 1 select v`;",
      "closed.ts: export const result = linq`from { «seconds» } in visits from v in visits where v.seconds > 1 select v`;",
      "consumer.ts: const { «seconds» } = result.first();",
      "consumer.ts: result.last().«seconds»;",
    ]));

  test("from inside are all", async () => {
    const found = await ask(open("from v in visits select v.▮seconds"), "references", ALL);
    expect(found).toContain("model.ts: «seconds»: number;");
    expect(found).toHaveLength(8);
  });
});

test("highlights", async () => {
  const marked = async (document) =>
    document.marked((await document.request("documentHighlight")).map(({ range }) => range));
  expect(await marked(open("from p in people where ▮p.age select { p }"))).toContain(
    "from «p» in people where «p».age select { «p» }",
  );
  expect(await marked(open("from p in people where p.▮age let a = 1 select p.age"))).toContain(
    "p.«age» let a = 1 select p.«age»",
  );
  expect(await open("from p in ${▮people} select p").request("documentHighlight")).toBeNull();
});

describe("signature help", () => {
  const help = async (document) => {
    const answer = await document.request("signatureHelp");
    return (
      answer &&
      `${answer.signatures[0].label.split("(")[0]} ${answer.signatures[0].activeParameter ?? answer.activeParameter}`
    );
  };
  test.each([
    ["from p in people select p.name.slice(▮)", "slice 0"],
    ["from p in people select p.name.slice(1, ▮)", "slice 1"],
    ["from p in people select p.name.slice(1, ▮", "slice 1"],
    ["from p in people where p.name.startsWith(▮\n select p", "startsWith 0"],
    ["from p in ▮people select p", null],
    ["from p in people select p.name.slice(1)▮", null],
    ["from p in people select String(from t in p.tags select ▮t)", null],
  ])("%j", async (query, expected) => expect(await help(open(query))).toBe(expected));

  test("on a row outside its query, and on nothing else there", async () => {
    const code = `${IMPORTS}const name = linq\`from p in people select p.name\`.first();\n`;
    expect(await help(editor.open("query.ts", `${code}name.slice(1, ▮)`))).toBe("slice 1");
    expect(await help(editor.open("query.ts", `${code}"".slice(1, ▮)`))).toBeNull();
  });
});

describe("rename", () => {
  const renamed = async (document, newName) => editor.applied(await document.request("rename", { newName }));
  test.each([
    ["from ▮p in people let n = p.age select { p, n }", "from q in people let n = q.age select { p: q, n }"],
    ["from { name, age = 1 } in people select [name, ▮age]", "from { name, age: q = 1 } in people select [name, q]"],
    ["from { name: ▮n, ...r } in people select n", "from { name: q, ...r } in people select q"],
    ["from p in people select ▮p into p select p", "from q in people select q into p select p"],
    [
      "from ▮p in people select [p, p.tags.map((p) => p), ${people}]",
      "from q in people select [q, q.tags.map((p) => p), ${people}]",
    ],
    [
      "from { id } in people join v in visits on { id } equals { ▮id: v.personId } select v",
      "from { id } in people join v in visits on { q: id } equals { q: v.personId } select v",
    ],
    ["from p in people select p.tags.map((▮t) => t)", "from p in people select p.tags.map((q) => q)"],
  ])("%s", async (before, after) =>
    expect(await renamed(open(before), "q")).toEqual({ "query.ts": moduleOf(`\n${after}\n`) }),
  );

  test.each([
    ["from ▮p in people from t in p.tags select t", "t", /already declared/],
    ["from ▮p in people select visits", "visits", /already means something else/],
    ["from ▮p in people select [1].map((x) => p)", "x", /already means something else/],
    ["from p in people select ▮visits", "p", /already means something else/],
    ["from p in people select p.tags.map((▮t) => t + p.name)", "p", /already means something else/],
    ["from ▮p in people select p", "a b", /cannot name a variable/],
    ["from ▮p in people select p", "class", /cannot name a variable/],
    ["from p in people select p.name.▮length", "size", /standard TypeScript library/],
  ])("is refused: %s to %s", (query, name, reason) => expect(renamed(open(query), name)).rejects.toThrow(reason));

  const AFTER = {
    "model.ts": MODEL.replaceAll("seconds", "time"),
    "closed.ts": moduleOf("from { time: seconds } in visits from v in visits where v.time > 1 select v"),
    "consumer.ts":
      'import { result } from "./closed.js";\nconst { time: seconds } = result.first();\nresult.last().time;\n',
  };
  test("of an interface's property reaches closed queries and their users", async () => {
    expect(await atSeconds().request("prepareRename")).toMatchObject({ placeholder: "seconds" });
    expect(await renamed(atSeconds(), "time")).toEqual(AFTER);
  });
  test("and does so from inside a query", async () =>
    expect(await renamed(open("from v in visits select v.▮seconds"), "time")).toEqual({
      ...AFTER,
      "query.ts": moduleOf("\nfrom v in visits select v.time\n"),
    }));

  test("of a selected shorthand, from outside", async () => {
    const code = (key, use) => `${IMPORTS}linq\`from { age } in people select { ${key} }\`.first().${use};`;
    expect(await renamed(editor.open("query.ts", code("age", "▮age")), "years")).toEqual({
      "query.ts": code("years: age", "years"),
    });
  });

  test.each([0, 1, 2])("of a property of a written type, from its place %i", async (place) => {
    const code = (name) =>
      `${IMPORTS}linq<{ ${name(0)}: string }>\`from p in people select { ${name(1)}: p.name }\`.first().${name(2)};`;
    const document = editor.open(
      "query.ts",
      code((at) => (at === place ? "▮n" : "n")),
    );
    expect(await renamed(document, "z")).toEqual({ "query.ts": code(() => "z") });
  });

  test("is handed on where no query is touched", async () => {
    const document = editor.open(
      "query.ts",
      `${IMPORTS}const ▮min = 1;\nlinq\`from p in people where p.age > \${min} select p\`;`,
    );
    expect(await document.request("prepareRename")).toBeNull();
    expect(await document.request("rename", { newName: "least" })).toBeNull();
    expect(await editor.open("model.ts", MODEL.replace("radius:", "▮radius:")).request("prepareRename")).toBeNull();
  });
});

test("inlay hints give the types of range variables, by a setting", async () => {
  const document = open("from p in people let [t] = p.tags select t");
  const range = { start: { line: 0, character: 0 }, end: { line: 9, character: 0 } };
  const hints = await document.request("inlayHint", { range });
  expect(hints.map(({ position, label }) => [position.character, label])).toEqual([
    [6, ": Person"],
    [23, ": string"],
  ]);
  await editor.connection.sendNotification("workspace/didChangeConfiguration", { settings: { linqua: {} } });
  expect(await document.request("inlayHint", { range })).toBeNull();
});
