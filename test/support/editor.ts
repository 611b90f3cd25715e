// An editor that talks to the built server over the real protocol. Fixtures mark ranges «so» and the cursor ▮.
import { spawn } from "node:child_process";
import { relative } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { afterAll, afterEach, beforeAll, expect } from "vitest";
import { createMessageConnection, StreamMessageReader, StreamMessageWriter } from "vscode-languageserver-protocol/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import { applyEdits, parseMarks, withMarks } from "./marks.js";
import { cli, createProject } from "./project.js";

export const FULL_CAPABILITIES = {
  workspace: {
    configuration: true,
    diagnostics: { refreshSupport: true },
    didChangeWatchedFiles: { dynamicRegistration: true },
    workspaceEdit: { documentChanges: true },
    workspaceFolders: true,
  },
  textDocument: {
    diagnostic: {},
    publishDiagnostics: { tagSupport: { valueSet: [1, 2] } },
    hover: { contentFormat: ["markdown"] },
    completion: {
      completionItemKind: { valueSet: Array.from({ length: 25 }, (_, index) => index + 1) },
      completionItem: {
        documentationFormat: ["markdown"],
        snippetSupport: true,
        preselectSupport: true,
        commitCharactersSupport: true,
        labelDetailsSupport: true,
        tagSupport: { valueSet: [1] },
      },
    },
    signatureHelp: { signatureInformation: { documentationFormat: ["markdown"], activeParameterSupport: true } },
    rename: { prepareSupport: true },
    codeAction: {
      isPreferredSupport: true,
      disabledSupport: true,
      dataSupport: true,
      resolveSupport: { properties: ["edit"] },
    },
  },
  window: { workDoneProgress: true },
};

export async function startEditor(
  project,
  { capabilities = FULL_CAPABILITIES, settings = {}, folders = [project.folder] } = {},
) {
  const server = spawn(process.execPath, [cli, "lsp", "--stdio"], {
    cwd: project.folder,
    stdio: ["pipe", "pipe", "inherit"],
  });
  const connection = createMessageConnection(
    new StreamMessageReader(server.stdout),
    new StreamMessageWriter(server.stdin),
  );
  /** All that the server has sent of its own accord. */
  const received = [];
  connection.onNotification((method, params) => void received.push({ method, params }));
  connection.onRequest((method, params) => {
    received.push({ method, params });
    return method === "workspace/configuration" ? params.items.map(() => settings) : null;
  });
  connection.listen();
  const workspaceFolders = folders.map((folder) => ({ uri: pathToFileURL(folder).href, name: folder }));
  const initialized = await connection.sendRequest("initialize", {
    processId: process.pid,
    rootUri: null,
    workspaceFolders,
    capabilities,
  });
  await connection.sendNotification("initialized", {});

  const documents = new Map();
  const uriOf = (name) => (name.startsWith("untitled:") ? name : pathToFileURL(project.path(name)).href);
  const nameOf = (uri) =>
    uri.startsWith("untitled:") ? uri : relative(project.folder, fileURLToPath(uri)).replaceAll("\\", "/");
  const textOf = (name) => documents.get(name)?.text ?? project.read(name);
  const editor = {
    project,
    server,
    connection,
    received,
    capabilities: initialized.capabilities,
    uriOf,
    /** What the server has logged as an error. */
    failures: () =>
      received.filter((it) => it.method === "window/logMessage" && it.params.type === 1).map((it) => it.params.message),

    /** Opens a document with `marked` as its text, or else with what is on disk. An open one is given the new text. */
    open(name, marked = project.read(name)) {
      if (!documents.has(name)) documents.set(name, new Document(editor, name, () => documents.delete(name)));
      return documents.get(name).set(marked);
    },
    closeAll: () => [...documents.values()].forEach((document) => document.close()),

    /** Writes a file and tells the server as a watcher would. */
    changeOnDisk(name, content, type = 2) {
      project.write(name, content);
      void connection.sendNotification("workspace/didChangeWatchedFiles", { changes: [{ uri: uriOf(name), type }] });
    },

    /** Each file's text after a workspace edit, by name. */
    applied(edit) {
      const changes =
        edit.documentChanges?.map((it) => [it.textDocument.uri, it.edits]) ?? Object.entries(edit.changes);
      return Object.fromEntries(
        changes.map(([uri, edits]) => [nameOf(uri), withTextEdits(textOf(nameOf(uri)), edits)]),
      );
    },

    /** Each location as `name: its line, with the range marked`, sorted. */
    shown(locations) {
      const lines = (locations ?? []).map(({ uri, range }) => {
        const line = textOf(nameOf(uri)).split(/\r?\n/)[range.start.line];
        return `${nameOf(uri)}: ${withMarks(line, [{ start: range.start.character, end: range.end.character }]).trim()}`;
      });
      return lines.sort();
    },

    async stop() {
      const exited =
        server.exitCode === null &&
        server.signalCode === null &&
        new Promise((resolve) => server.once("exit", resolve));
      if (exited) await connection.sendRequest("shutdown").then(() => connection.sendNotification("exit"));
      await exited;
      connection.dispose();
    },
  };
  return editor;
}

/** One project and one server for a test file. Each test starts with no document open, and must log no failure. */
export function useEditor(files = {}, options = {}) {
  const editor = {};
  beforeAll(async () => void Object.assign(editor, await startEditor(createProject(files, options), options)));
  afterEach(() => {
    editor.closeAll();
    const failures = editor.failures();
    editor.received.length = 0;
    expect(failures).toEqual([]);
  });
  afterAll(async () => {
    await editor.stop();
    editor.project.remove();
  });
  return editor;
}

const spanIn = (text, { start, end }) => {
  const lines = TextDocument.create("", "", 0, text);
  return { start: lines.offsetAt(start), end: lines.offsetAt(end) };
};

export function withTextEdits(text, edits) {
  return applyEdits(
    text,
    edits.map(({ range, newText }) => ({ ...spanIn(text, range), text: newText })),
  );
}

class Document {
  version = 0;

  constructor(editor, name, onClose) {
    Object.assign(this, { editor, name, onClose, uri: editor.uriOf(name) });
  }

  set(marked) {
    Object.assign(this, parseMarks(marked));
    const { uri, text } = this;
    const version = ++this.version;
    const languageId = (/\.[cm]?jsx?$/.test(uri) ? "javascript" : "typescript") + (uri.endsWith("sx") ? "react" : "");
    if (version === 1) this.notify("didOpen", { textDocument: { uri, version, languageId, text } });
    else this.notify("didChange", { textDocument: { uri, version }, contentChanges: [{ text }] });
    return this;
  }

  close() {
    this.notify("didClose", { textDocument: { uri: this.uri } });
    this.onClose();
  }

  notify(method, params) {
    void this.editor.connection.sendNotification(`textDocument/${method}`, params);
  }

  positionAt(offset) {
    return TextDocument.create("", "", 0, this.text).positionAt(offset);
  }

  /** Sends `textDocument/METHOD`, at the cursor if there is one. */
  request(method, params = {}, ...token) {
    const position = this.cursor === undefined ? undefined : this.positionAt(this.cursor);
    return this.editor.connection.sendRequest(
      `textDocument/${method}`,
      { textDocument: { uri: this.uri }, position, ...params },
      ...token,
    );
  }

  /** Without those that only fade or strike out text. */
  async diagnostics() {
    return (await this.request("diagnostic")).items.filter(({ tags, severity }) => !(tags && severity === 4));
  }

  marked(ranges) {
    return withMarks(
      this.text,
      ranges.map((range) => spanIn(this.text, range)),
    );
  }

  /** The errors are exactly on the marked ranges, and their `code: message`s match the patterns, in order. */
  async expectErrors(...patterns) {
    const errors = (await this.diagnostics()).filter(({ severity }) => severity === 1);
    const messages = errors.map(({ code, message }) => `${code}: ${message}`);
    expect(this.marked(errors.map(({ range }) => range)), messages.join("\n")).toBe(withMarks(this.text, this.ranges));
    patterns.forEach((pattern, index) => expect(messages[index]).toMatch(pattern));
    expect(messages.join("\n")).not.toMatch(/__linqua|overload/i);
  }

  async hover() {
    return (await this.request("hover"))?.contents.value;
  }

  async completions() {
    return ((await this.request("completion"))?.items ?? []).map(({ label }) => label).sort();
  }

  /** The actions at the cursor, or for the first marked range. */
  async actions(only) {
    const { start, end } = this.cursor === undefined ? this.ranges[0] : { start: this.cursor, end: this.cursor };
    const range = { start: this.positionAt(start), end: this.positionAt(end) };
    return (await this.request("codeAction", { range, context: { diagnostics: [], only } })) ?? [];
  }

  /** The document's text after the action with that title. */
  async after(title, only) {
    const actions = await this.actions(only);
    expect(actions.filter(({ disabled }) => !disabled).map((action) => action.title)).toContain(title);
    const action = actions.find((it) => it.title === title);
    const { edit } = action.edit ? action : await this.editor.connection.sendRequest("codeAction/resolve", action);
    return this.editor.applied(edit)[this.name];
  }
}
