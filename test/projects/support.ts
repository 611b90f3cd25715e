import { mkdirSync, symlinkSync } from "node:fs";
import { dirname } from "node:path";
import { expect, onTestFinished, vi } from "vitest";
import { startEditor } from "../support/editor.js";
import { parseMarks, withMarks } from "../support/marks.js";
import { createProject } from "../support/project.js";

/** A project that lasts as long as the test. Its files may mark «errors», which `expectChecked` holds both tools to. */
export function projectOf(files, options) {
  const marked = Object.entries(files).filter(([, text]) => typeof text === "string" && text.includes("«"));
  const plain = Object.fromEntries(marked.map(([name, text]) => [name, parseMarks(text).text]));
  const project = createProject({ ...files, ...plain }, options);
  onTestFinished(() => project.remove());
  return {
    ...project,
    marked: Object.fromEntries(marked),
    link(name, target) {
      mkdirSync(dirname(project.path(name)), { recursive: true });
      symlinkSync(project.path(target), project.path(name), "junction");
    },
  };
}

export async function editorOf(project, options) {
  const editor = await startEditor(project, options);
  onTestFinished(async () => {
    await editor.stop();
    expect(editor.failures()).toEqual([]);
  });
  return editor;
}

export function findingsOf(project, ...args) {
  const { stdout, stderr, status } = project.linqua("check", "--format", "json", ...args);
  expect(stderr).toBe("");
  const errors = JSON.parse(stdout).filter(({ severity }) => severity === "error");
  expect(status).toBe(errors.length > 0 ? 1 : 0);
  return errors;
}

/** `linqua check` finds the marked errors, and no others. */
export function expectFindings(project, ...args) {
  const findings = findingsOf(project, ...args);
  const shown = {};
  for (const [file, list] of Object.entries(groupByFile(findings))) {
    const text = file === "undefined" ? "" : project.read(file);
    const lines = text.split(/(?<=\n|\r(?!\n))/);
    const offset = (line = 1, column = 1) => lines.slice(0, line - 1).join("").length + column - 1;
    const ranges = list.map((it) => ({ start: offset(it.line, it.column), end: offset(it.endLine, it.endColumn) }));
    shown[file] = withMarks(text, ranges);
  }
  expect(shown, findings.map(({ code, message }) => `${code}: ${message}`).join("\n")).toEqual(project.marked);
}

function groupByFile(findings) {
  const groups = {};
  for (const finding of findings) (groups[finding.file] ??= []).push(finding);
  return groups;
}

/** The editor marks the same errors as `linqua check`, and has nothing to say of the project. */
export async function expectChecked(project, ...args) {
  expectFindings(project, ...args);
  const editor = await editorOf(project);
  for (const [name, text] of Object.entries(project.marked)) {
    const document = editor.open(name, text);
    await document.expectErrors();
    expect(
      (await document.diagnostics()).filter(({ code, severity }) => severity === 2 && /^(TS|LQ9)/.test(code)),
    ).toEqual([]);
  }
  return editor;
}

export const eventually = (assertion) => vi.waitFor(assertion, { timeout: 30_000, interval: 25 });

export const sent = (editor, method) => editor.received.filter((it) => it.method === method).map((it) => it.params);
