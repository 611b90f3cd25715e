import { spawn } from "node:child_process";
import { once } from "node:events";
import { pathToFileURL } from "node:url";
import { describe, expect, onTestFinished, test } from "vitest";
import { createMessageConnection, StreamMessageReader, StreamMessageWriter } from "vscode-languageserver-protocol/node";
import { plainText, snippetAsText } from "../../server/protocol/plain-text.js";
import { eventually, projectOf, sent } from "../projects/support.js";
import { useEditor } from "../support/editor.js";
import { cli, IMPORTS, moduleOf } from "../support/project.js";

const CALL = moduleOf("from p in people select p.name.slice(1, ▮2)");
const UNUSED = moduleOf("from p in people let spare = 1 select p.name.substr(1)");
const TYPO = moduleOf("from p in people select p.nm▮ae");

describe("a client that declares little", () => {
  const editor = useEditor({}, { capabilities: { workspace: { applyEdit: true } } });

  test("gets no Markdown", async () => {
    const { contents } = await editor.open("a.ts", moduleOf("from p in people select p.na▮me")).request("hover");
    expect(contents).toEqual({
      kind: "plaintext",
      value: expect.stringMatching(/^\(property\) Person.name: string\s+What/),
    });
    const { items } = await editor.open("a.ts", moduleOf("from p in people ▮")).request("completion");
    expect(items.find(({ label }) => label === "where").documentation).toMatch(/^[^`]+$/);
  });

  test("gets completions in the protocol's first form", async () => {
    const { items } = await editor.open("a.ts", moduleOf("from p in people select ▮")).request("completion");
    const isModern = (it) => it.kind > 18 || it.tags || it.labelDetails || it.commitCharacters || it.preselect;
    expect(items.map(({ label }) => label)).toContain("escape");
    expect(items.filter(isModern)).toEqual([]);
  });

  test("gets the active parameter at the top", async () => {
    const help = await editor.open("a.ts", CALL).request("signatureHelp");
    expect(help.activeParameter).toBe(1);
    expect(help.signatures[0]).not.toHaveProperty("activeParameter");
    expect(help.signatures[0].documentation).toBeTypeOf("string");
  });

  test("gets no tags", async () => {
    const { uri } = editor.open("unused.ts", UNUSED);
    const published = () =>
      sent(editor, "textDocument/publishDiagnostics").findLast((it) => it.uri === uri)?.diagnostics;
    await eventually(() => expect(published()?.length).toBeGreaterThan(0));
    expect(published().filter(({ tags }) => tags)).toEqual([]);
  });

  test("gets commands for code actions, which edit when they are run", async () => {
    expect(editor.capabilities.codeActionProvider).toBe(true);
    const actions = await editor.open("a.ts", TYPO).actions();
    const fix = actions.find(({ title }) => title.includes("'name'"));
    expect(actions.map(Object.keys)).toEqual(actions.map(() => ["title", "command", "arguments"]));
    expect(editor.capabilities.executeCommandProvider.commands).toContain(fix.command);
    await editor.connection.sendRequest("workspace/executeCommand", fix);
    expect(editor.applied(sent(editor, "workspace/applyEdit")[0].edit)["a.ts"]).toContain("p.name`");
  });
});

describe("a client that declares all", () => {
  const editor = useEditor();

  test("gets Markdown, tags and literals", async () => {
    expect((await editor.open("a.ts", moduleOf("from p in people select ▮p")).request("hover")).contents.kind).toBe(
      "markdown",
    );
    expect((await editor.open("a.ts", UNUSED).request("diagnostic")).items.flatMap(({ tags }) => tags)).toContain(1);
    expect((await editor.open("a.ts", TYPO).actions())[0].kind).toBe("quickfix");
    const help = await editor.open("a.ts", CALL).request("signatureHelp");
    expect([help.activeParameter, help.signatures[0].activeParameter]).toEqual([1, 1]);
  });

  test("has a file checked while it has a lone surrogate, and afterwards", async () => {
    for (const text of ["\ud83d", "\udc00\ud83d", "😀", ""]) {
      const query = `from p in people where p.name !== "${text}" select p.«nmae»`;
      await editor.open("a.ts", `// ${text}\n${moduleOf(query)}result.z;`).expectErrors(/nmae/);
    }
  });

  test("has an untitled buffer renamed in, and never a copy from version control", async () => {
    const text = `${IMPORTS}linq\`from p in people select p.na▮me\`;`;
    const document = editor.open("a.ts", text);
    editor.open("untitled:One", text);
    const textDocument = { uri: `git:${editor.project.path("a.ts")}?%7B%22ref%22%3A%22~%22%7D`, version: 1 };
    document.notify("didOpen", { textDocument: { ...textDocument, languageId: "typescript", text: document.text } });
    const { documentChanges } = await document.request("rename", { newName: "title" });
    const edited = documentChanges.map((it) => it.textDocument.uri);
    expect(edited.sort()).toEqual(["a.ts", "model.ts", "untitled:One"].map(editor.uriOf));
  });
});

test("the server keeps to its life cycle, and to its first settings when a client has no others", async () => {
  const project = projectOf({});
  const server = spawn(process.execPath, [cli, "lsp", "--stdio"], { cwd: project.folder });
  onTestFinished(() => server.kill());
  const connection = createMessageConnection(
    new StreamMessageReader(server.stdout),
    new StreamMessageWriter(server.stdin),
  );
  let replies = 0;
  connection.onRequest("workspace/configuration", () => (replies++, [{}]));
  connection.listen();
  const textDocument = { uri: pathToFileURL(project.path("a.ts")).href };
  const range = { start: { line: 0, character: 0 }, end: { line: 9, character: 0 } };
  const hints = () => connection.sendRequest("textDocument/inlayHint", { textDocument, range });
  const text = moduleOf("from p in people select p");
  const open = () =>
    connection.sendNotification("textDocument/didOpen", {
      textDocument: { ...textDocument, languageId: "typescript", version: 1, text },
    });
  const configure = (linqua) =>
    connection.sendNotification("workspace/didChangeConfiguration", { settings: { linqua } });
  const initialize = () =>
    connection.sendRequest("initialize", {
      processId: null,
      rootUri: pathToFileURL(project.folder).href,
      capabilities: { workspace: { configuration: true } },
      initializationOptions: { linqua: { inlayHints: { rangeVariableTypes: true } } },
    });

  await open();
  await expect(hints()).rejects.toMatchObject({ code: -32002 });
  await initialize();
  await connection.sendNotification("initialized", {});
  await expect(initialize()).rejects.toMatchObject({ code: -32600 });
  await eventually(() => expect(replies).toBe(1));
  expect(await hints()).toBeNull();
  await open();
  expect(await hints()).toHaveLength(1);
  await configure({ inlayHints: { rangeVariableTypes: false } });
  expect(await hints()).toBeNull();
  await connection.sendRequest("shutdown");
  await expect(hints()).rejects.toMatchObject({ code: -32600 });
  await connection.sendNotification("exit");
  expect((await once(server, "exit"))[0]).toBe(0);
  connection.dispose();
});

test("Markdown and snippets lose their marks, and code keeps its own", () => {
  expect(
    plainText("```ts\na * b * c `x`\n```\n*@see* **[it](https://example.com)** and `__a__`, 2 * 3 * snake_case_name"),
  ).toBe("a * b * c `x`\n@see it and __a__, 2 * 3 * snake_case_name");
  expect(snippetAsText("\\${${1:rows}\\} ${2|a,b|}$0")).toBe("${rows} a");
});
