// A real tsserver with the plugin, spoken to over its own protocol. Fixtures mark ranges «so» and the cursor ▮.
import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { join, relative } from "node:path";
import { createInterface } from "node:readline";
import { afterAll, afterEach, beforeAll } from "vitest";
import { LineIndex } from "../../compiler/source/lines.js";
import { applyEdits, parseMarks, withMarks } from "../support/marks.js";
import { COMPILER_OPTIONS, createProject, root } from "../support/project.js";

export const CONFIG = {
  compilerOptions: {
    ...COMPILER_OPTIONS,
    lib: ["es2022"],
    skipLibCheck: true,
    allowJs: true,
    plugins: [{ name: "linqua" }],
  },
};

/** `version` is that of a `typescript-N` among the development packages. */
export function startTsserver(project, version) {
  const program = join(root, `node_modules/typescript-${version}/lib/tsserver.js`);
  const flags = ["--disableAutomaticTypingAcquisition", "--pluginProbeLocations", project.folder];
  const server = spawn(process.execPath, [program, ...flags], { stdio: ["pipe", "pipe", "inherit"] });
  const waiting = new Map();
  createInterface({ input: server.stdout }).on("line", (line) => {
    const message = line.startsWith("{") && JSON.parse(line);
    if (message.type === "response") waiting.get(message.request_seq)(message);
  });
  const texts = new Map();
  const textOf = (name) => texts.get(name) ?? (existsSync(project.path(name)) ? project.read(name) : "");
  const nameOf = (path) => relative(project.folder, path).replaceAll("\\", "/");
  const spanIn = (name, { start, end }) => {
    const lines = new LineIndex(textOf(name));
    const offsetOf = ({ line, offset }) => lines.spanOfLine(line - 1).start + offset - 1;
    return { start: offsetOf(start), end: offsetOf(end) };
  };

  const tsserver = {
    project,
    async send(command, args) {
      const seq = waiting.size + 1;
      const response = new Promise((resolve) => waiting.set(seq, resolve));
      server.stdin.write(`${JSON.stringify({ seq, type: "request", command, arguments: args })}\n`);
      const { success, message, body } = await response;
      if (!success && message !== "No content available.") throw new Error(message);
      return body;
    },

    /** Opens a file, or edits it if it is open. Gives the way to ask about it at its cursor or its first range. */
    async open(name, marked) {
      const { text, ranges, cursor } = parseMarks(marked);
      const file = project.path(name);
      const placeIn = (within, at) => {
        const { line, character } = new LineIndex(within).positionAt(at);
        return { line: line + 1, offset: character + 1 };
      };
      const before = texts.get(name);
      const change = before !== undefined && {
        start: placeIn(before, 0),
        end: placeIn(before, before.length),
        newText: text,
      };
      await tsserver.send(
        "updateOpen",
        change
          ? { changedFiles: [{ fileName: file, textChanges: [change] }] }
          : { openFiles: [{ file, fileContent: text }] },
      );
      texts.set(name, text);
      const [start, end] = [ranges[0]?.start, ranges[0]?.end].map((at) => placeIn(text, cursor ?? at ?? 0));
      const range = { startLine: start.line, startOffset: start.offset, endLine: end.line, endOffset: end.offset };
      const ask = (command, args) => tsserver.send(command, { file, ...start, ...args });
      return {
        text,
        file,
        ask,
        askRange: (command, args) => tsserver.send(command, { file, ...range, ...args }),
        marked: (spans) =>
          withMarks(
            text,
            spans.map((span) => spanIn(name, span)),
          ),
        async problems() {
          const kinds = ["syntactic", "semantic", "suggestion"];
          const lists = await Promise.all(kinds.map((kind) => ask(`${kind}DiagnosticsSync`)));
          return lists.flat().map((it) => {
            const span = spanIn(name, it);
            return `${it.code} ${text.slice(span.start, span.end)}`;
          });
        },
      };
    },

    /** Each changed file's text, by name. */
    applied: (edits) =>
      Object.fromEntries(
        edits.map(({ fileName, textChanges }) => {
          const name = nameOf(fileName);
          const changes = textChanges.map((it) => ({ ...spanIn(name, it), text: it.newText }));
          return [name, applyEdits(textOf(name), changes)];
        }),
      ),

    /** Each place as `name: its line, with the range marked`, sorted. */
    shown: (places) =>
      places
        .map(({ file, start, end }) => {
          const line = textOf(nameOf(file)).split("\n")[start.line - 1];
          return `${nameOf(file)}: ${withMarks(line, [{ start: start.offset - 1, end: end.offset - 1 }]).trim()}`;
        })
        .sort(),

    /** Leaves one file open, so that the project stays loaded. */
    async reset() {
      const names = [...texts.keys()].filter((name) => name !== "model.ts");
      for (const name of names) texts.delete(name);
      await tsserver.send("updateOpen", { closedFiles: names.map(project.path) });
    },
    stop: () => server.kill(),
  };
  return tsserver;
}

export function useTsserver(version, files) {
  const tsserver = {};
  beforeAll(async () => {
    const project = createProject({ "tsconfig.json": CONFIG, ...files });
    Object.assign(tsserver, startTsserver(project, version));
    await tsserver.send("configure", {
      preferences: { includeCompletionsForModuleExports: true, allowTextChangesInNewFiles: true },
    });
    await tsserver.open("model.ts", project.read("model.ts"));
  });
  afterEach(() => tsserver.reset());
  afterAll(() => {
    tsserver.stop();
    tsserver.project.remove();
  });
  return tsserver;
}
