// Reads linqua.json. It is small, and reading it afresh for each check means that it is never out of date.
import { dirname, join } from "node:path";
import { parseTree, printParseErrorCode, type Node, type ParseError } from "jsonc-parser";
import { readText } from "../../compiler/modules/encoding.js";
import { ancestorsOf, isFile } from "../../compiler/modules/paths.js";
import { LineIndex } from "../../compiler/source/lines.js";
import type { Severity } from "../checks/problem.js";
import type { Warning } from "./warning.js";

export const LEVELS = ["error", "warning", "information", "hint", "off"] as const satisfies (Severity | "off")[];
export type Level = (typeof LEVELS)[number];

export interface SettingsFault {
  readonly path: string;
  /** Counts from one. */
  readonly line: number;
  readonly message: string;
  readonly hint: string;
}

export interface Settings {
  /** By the warning's name. */
  readonly levels: ReadonlyMap<string, Level>;
  readonly faults: readonly SettingsFault[];
}

const listed = (words: readonly string[]): string =>
  `${words
    .slice(0, -1)
    .map((word) => `'${word}'`)
    .join(", ")} or '${words.at(-1)}'`;

/** From the nearest linqua.json above a file. What is right in it holds even if something else is wrong. */
export function settingsFor(file: string, warnings: readonly Warning[]): Settings {
  const levels = new Map<string, Level>();
  const faults: SettingsFault[] = [];
  const path = Array.from(ancestorsOf(dirname(file)), (folder) => join(folder, "linqua.json")).find(isFile);
  if (path === undefined) return { levels, faults };
  const text = readText(path);
  const fault = ({ offset }: { offset: number }, message: string, hint: string): void =>
    void faults.push({ path, line: new LineIndex(text ?? "").lineAt(offset) + 1, message, hint });
  const entriesOf = (node: Node, what: string): (readonly [key: Node, value: Node])[] => {
    if (node.type !== "object")
      fault(node, `${what} must be an object.`, `Write '{ "warnings": { "unused-let": "off" } }'.`);
    const entries = node.type === "object" ? node.children!.map(({ children }) => children as [Node, Node]) : [];
    for (const [key] of entries.filter(([key], index) => entries.findIndex(([it]) => it.value === key.value) < index))
      fault(key, `'${key.value}' is set twice.`, "Remove one of the two.");
    return entries;
  };

  const errors: ParseError[] = [];
  const root = parseTree(text ?? "", errors, { allowTrailingComma: true, allowEmptyContent: true });
  if (text === undefined) fault({ offset: 0 }, "The file cannot be read.", "Check its permissions.");
  else if (errors[0]) {
    const cause = printParseErrorCode(errors[0].error)
      .replace(/\B[A-Z]/g, " $&")
      .toLowerCase();
    fault(errors[0], `This is not valid JSON: ${cause}.`, "Until it is, every setting has its default.");
  }
  for (const [key, section] of root && errors.length === 0 ? entriesOf(root, "The file's content") : []) {
    // `linqua scaffold` checks its own settings.
    if (key.value === "$schema" || key.value === "scaffold") continue;
    if (key.value !== "warnings") fault(key, `'${key.value}' is not a setting.`, "Severities go under 'warnings'.");
    for (const [name, level] of key.value === "warnings" ? entriesOf(section, "'warnings'") : []) {
      const names = warnings.filter(({ code }) => code === name.value).map((it) => `'${it.name}'`);
      if (!warnings.some((it) => it.name === name.value))
        fault(
          name,
          `'${name.value}' is not a warning's name.`,
          `Write ${names[0] ?? listed(warnings.map((it) => it.name))}.`,
        );
      else if (LEVELS.includes(level.value)) levels.set(name.value, level.value);
      else {
        const written = text!.slice(level.offset, level.offset + level.length);
        fault(level, `${written} is not a severity.`, `Write ${listed(LEVELS)}.`);
      }
    }
  }
  return { levels, faults };
}
