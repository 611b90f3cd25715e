// The changes that `linqua init` would make. Nothing is written until all are known.
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { applyEdits, modify, parse, type JSONPath, type ParseError } from "jsonc-parser";
import { enclosingPackage } from "../../compiler/modules/packages.js";
import { isFile } from "../../compiler/modules/paths.js";
import { asObject } from "../../compiler/modules/tsconfig.js";
import { CommandError } from "../command.js";
import { shownPath } from "../report.js";
import { openForRewriting } from "../source-files.js";

/** Why a file cannot be edited, as a clause that follows "because". */
export class Unsafe extends Error {}

interface PlannedFile {
  readonly before: string | undefined;
  after: string | undefined;
  readonly purposes: string[];
  write(text: string): void;
}

export class Plan {
  readonly advice: string[] = [];
  private readonly folder: string;
  private readonly files = new Map<string, PlannedFile>();

  constructor(start: string) {
    const found = enclosingPackage(start);
    if (!found) throw new CommandError("There is no package.json here or above. Make one with 'npm init'.");
    this.folder = found.folder;
    try {
      parseJson(this.open("package.json").after!);
    } catch (error) {
      throw error instanceof Unsafe
        ? new CommandError(`package.json cannot be read, because ${error.message}.`)
        : error;
    }
  }

  /** With the changes so far. */
  get manifest(): Readonly<Record<string, unknown>> {
    return parseJson(this.open("package.json").after!);
  }

  get scripts(): Readonly<Record<string, string>> {
    const entries = Object.entries(asObject(this.manifest.scripts));
    return Object.fromEntries(entries.map(([name, command]) => [name, String(command)]));
  }

  dependsOn(name: string): boolean {
    const { dependencies, devDependencies, peerDependencies } = this.manifest;
    return [dependencies, devDependencies, peerDependencies].some((list) => name in asObject(list));
  }

  has(name: string): boolean {
    return isFile(join(this.folder, name));
  }

  /** The scripts with this name, such as `vite.config`. */
  configs(stem: string): string[] {
    return ["js", "mjs", "cjs", "ts", "mts", "cts"].map((end) => `${stem}.${end}`).filter((name) => this.has(name));
  }

  /** `change` is given no text for a new file. If it throws `Unsafe`, the user is told to add `lines`. */
  edit(name: string, purpose: string, lines: string, change: (text: string | undefined) => string | undefined): void {
    try {
      const file = this.open(name);
      const after = change(file.after) ?? file.after;
      if (after !== file.after) file.purposes.push(purpose);
      file.after = after;
    } catch (error) {
      if (!(error instanceof Unsafe || error instanceof CommandError)) throw error;
      const why = error instanceof Unsafe ? `, because ${error.message}.` : `. ${error.message}`;
      this.advise(`${this.shown(name)} is left alone${why} To ${purpose}, add:`, lines);
    }
  }

  advise(message: string, lines: string): void {
    this.advice.push(`${message}\n${lines.replace(/^(?=.)/gm, "    ")}`);
  }

  /** For each file, what changes and why. */
  get changes(): string[] {
    return this.changed().map(([name, { before, after, purposes }]) => {
      const heading = `${before === undefined ? "Create" : "Edit"} ${this.shown(name)}, to ${new Intl.ListFormat("en-GB").format(new Set(purposes))}:`;
      const removed = linesOnlyIn(before ?? "", after!).map((line) => `  - ${line}`);
      return [heading, ...removed, ...linesOnlyIn(after!, before ?? "").map((line) => `  + ${line}`)].join("\n");
    });
  }

  write(): void {
    for (const [, { after, write }] of this.changed()) write(after!);
  }

  private changed(): [string, PlannedFile][] {
    return [...this.files].filter(([, { before, after }]) => before !== after);
  }

  private shown(name: string): string {
    return shownPath(join(this.folder, name));
  }

  private open(name: string): PlannedFile {
    if (!this.files.has(name)) {
      const path = join(this.folder, name);
      const existing = isFile(path) ? openForRewriting(path, { anyFile: true }) : undefined;
      const before = existing?.source.text;
      this.files.set(name, {
        before,
        after: before,
        purposes: [],
        write: existing?.write ?? ((text) => create(path, text)),
      });
    }
    return this.files.get(name)!;
  }
}

function create(path: string, text: string): void {
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text, { flag: "wx" });
  } catch (error) {
    throw new CommandError(`${shownPath(path)} cannot be written: ${(error as Error).message}`);
  }
}

function linesOnlyIn(text: string, other: string): string[] {
  const others = other.split(/\r?\n/);
  return text.split(/\r?\n/).filter((line) => {
    const index = others.indexOf(line);
    if (index >= 0) others.splice(index, 1);
    return index < 0 && line !== "";
  });
}

export function parseJson(text: string): Readonly<Record<string, unknown>> {
  const errors: ParseError[] = [];
  const value = parse(text, errors, { allowTrailingComma: true });
  if (errors.length > 0 || asObject(value) !== value) throw new Unsafe("it is not a JSON object");
  return value;
}

/** Comments, indentation and line ends stay. */
export function withJsonValue(text: string, path: JSONPath, value: unknown): string {
  const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? "  ";
  const formattingOptions = { insertSpaces: indent[0] === " ", tabSize: indent[0] === " " ? indent.length : 4 };
  try {
    return applyEdits(text, modify(text, path, value, { formattingOptions }));
  } catch {
    throw new Unsafe(`its '${path[0]}' is not of the usual kind`);
  }
}
