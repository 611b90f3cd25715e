// What the command's arguments stand for, and what the query calls each.
import { existsSync, statSync } from "node:fs";
import { parse } from "node:path";
import { RESERVED } from "../../compiler/desugar/names.js";
import { IDENTIFIER } from "../../files/names.js";
import { camelCase } from "../../sql/scaffold/names.js";
import { CommandError, UsageError } from "../command.js";
import type { QueryText } from "./text.js";

export interface Source {
  readonly name: string;
  /** Its type, in TypeScript. */
  readonly type: string;
  load(): Promise<unknown>;
}

export interface NamedFile {
  readonly name: string;
  readonly path: string;
}

export interface Plan {
  /** The files that the query reads. */
  readonly files: readonly NamedFile[];
  /** The names of all the files. */
  readonly names: readonly string[];
  readonly url: string | undefined;
}

export const STANDARD_INPUT = "-";
const STANDARD_NAME = "stdin";
const URL_START = /^(?:sqlite:|[a-z][a-z\d+.-]+:\/\/)/i;
const SQLITE_FILE = /\.(?:db|sqlite3?)$/i;

export function planSources(args: readonly string[], text: QueryText): Plan {
  const urls: string[] = [];
  const files: NamedFile[] = [];
  for (const argument of args) {
    const [, prefix = "", rest = ""] = /^([^=]+)=([^]+)$/.exec(argument) ?? [];
    const [name, path] = IDENTIFIER.test(prefix) && !existsSync(argument) ? [prefix, rest] : [undefined, argument];
    if (URL_START.test(path) || SQLITE_FILE.test(path)) {
      if (name) throw new UsageError(`A database takes no name. Leave out '${name}=', and use its tables' names.`);
      urls.push(URL_START.test(path) ? path : `sqlite:${path}`);
    } else if (path === STANDARD_INPUT) files.push({ name: usable(name ?? STANDARD_NAME), path });
    else files.push({ name: usable(name ?? nameOf(path)), path: existing(path) });
  }
  if (urls.length > 1) throw new UsageError("A query runs in one database, but several were given.");
  if (files.filter(({ path }) => path === STANDARD_INPUT).length > 1)
    throw new UsageError("Standard input can be given only once.");
  for (const file of files) {
    const first = files.find(({ name }) => name === file.name)!;
    if (first !== file)
      throw new UsageError(`${first.path} and ${file.path} are both called '${file.name}'. Write NAME=FILE for one.`);
  }

  // Standard input has no name of its own, so it takes the one that the query leaves over.
  const [spare, ...others] = text.freeNames.filter((free) => !files.some(({ name }) => name === free));
  const takesSpare = spare && others.length === 0 && !urls[0] && !text.uses(STANDARD_NAME) && text.onlyIterates(spare);
  if (takesSpare && args.includes(STANDARD_INPUT))
    files[files.findIndex(({ path }) => path === STANDARD_INPUT)] = { name: spare, path: STANDARD_INPUT };
  return { files: files.filter(({ name }) => text.uses(name)), names: files.map(({ name }) => name), url: urls[0] };
}

/** A reserved word can be a file's or a table's name, but not a variable's. */
export function usable(name: string): string {
  return RESERVED.has(name) ? `${name}_` : name;
}

function nameOf(path: string): string {
  const stem = parse(path).name.normalize();
  return IDENTIFIER.test(stem) ? stem : camelCase(stem);
}

function existing(path: string): string {
  if (!existsSync(path)) {
    // What looks like a mistyped URL is not repeated, since it may hold a password.
    if (/:.*@/.test(path)) throw new CommandError("A source is neither a file nor a database URL.");
    throw new CommandError(`There is no file '${path}'.`);
  }
  if (statSync(path).isDirectory()) throw new CommandError(`'${path}' is a folder, not a file.`);
  return path;
}
