import { mkdir, readFile, rename, rm, writeFile } from "node:fs/promises";
import { dirname, extname, resolve } from "node:path";
import type { Model } from "../../sql/model.js";
import { HEADER, readModel, toDeclarations, toJavaScript, toTypeScript } from "../../sql/scaffold/index.js";
import { parseModel, type Previous } from "../../sql/scaffold/previous.js";
import { CommandError, ExitCode, parseArguments, UsageError, type Command } from "../command.js";
import { isCsvPath, scaffoldCsv } from "../scaffold-csv.js";
import { scaffoldSettingsFor } from "../scaffold-settings.js";

export const scaffold: Command = {
  help: `Usage: linqua scaffold URL [--out FILE] [--schema NAME]... [--force]
       linqua scaffold FILE.csv [--out FILE] [--force]

Reads a database and writes its model: row types, associations and connect().
URL is sqlite:PATH or postgres://USER:PASSWORD@HOST/DATABASE. No part of it is written to the model.
Given a CSV file, it writes the call of readCsv() that reads it, with the types of its columns.

  --out FILE      Where to write. A .js, .mjs or .cjs file gets declarations beside it.
                  Without this, the model is printed as TypeScript.
  --schema NAME   A PostgreSQL schema to read. The default is the search path.
  --force         Replace a file that 'linqua scaffold' did not write, or that it can no longer read.

Over an existing model, every name and type stays as it was. Settings go under "scaffold" in linqua.json.`,

  async run(args) {
    const { values, positionals } = parseArguments(args, {
      out: { type: "string", short: "o" },
      schema: { type: "string", multiple: true },
      force: { type: "boolean" },
    });
    // The arguments are not repeated, since one may hold a password.
    if (positionals.length !== 1) throw new UsageError("Give one database URL: sqlite:PATH or postgres://….");
    if (isCsvPath(positionals[0]!)) return scaffoldCsv(positionals[0]!, values);
    const files = values.out === undefined ? [] : filesFor(values.out);
    if (!values.force) for (const { path } of files) await refuseToReplace(path);

    const settings = scaffoldSettingsFor([...files.map(({ path }) => dirname(resolve(path))), process.cwd()]);
    const previous = await previousOf(
      files.map(({ path }) => path),
      values.force ?? false,
    );

    const options = { settings, previous: previous?.model };
    const { model, warnings, notes } = await readModel(positionals[0]!, values.schema, options).catch(
      (error: Error) => {
        throw new CommandError(error.message);
      },
    );
    for (const warning of warnings) console.error(`warning: ${warning}`);
    for (const note of notes) console.error(`note: ${note}`);
    const count = Object.keys(model.tables).length;
    if (count === 0 && !model.routines)
      throw new CommandError("The database has no tables or views, so no model was written.");

    if (files.length === 0) process.stdout.write(toTypeScript(model));
    else {
      for (const { path, write } of files) await replace(path, write(model, previous?.typeNames));
      const paths = files.map(({ path }) => path).join(" and ");
      console.log(`Wrote ${paths}, with ${count} ${count === 1 ? "table or view" : "tables and views"}.`);
    }
    return ExitCode.Clean;
  },
};

function filesFor(path: string): { path: string; write(model: Model, names?: Previous["typeNames"]): string }[] {
  const extension = extname(path);
  if (/^\.[cm]?ts$/.test(extension)) return [{ path, write: toTypeScript }];
  if (!/^\.[cm]?js$/.test(extension))
    throw new UsageError("--out must name a .ts, .mts, .cts, .js, .mjs or .cjs file.");
  return [
    { path, write: (model) => toJavaScript(model, extension === ".cjs") },
    { path: path.replace(/\.([cm]?)js$/, ".d.$1ts"), write: toDeclarations },
  ];
}

async function previousOf(paths: readonly string[], force: boolean): Promise<Previous | undefined> {
  const [module, declarations = module] = await Promise.all(
    paths.map((path) => readFile(path, "utf8").catch(() => "")),
  );
  if (!module?.includes(HEADER)) return undefined;
  try {
    return parseModel(module, declarations!);
  } catch (error) {
    if (force) return undefined;
    const reason = (error as Error).message.replace(/\.?$/, ".");
    throw new CommandError(`Cannot keep the names and types of ${paths[0]}. ${reason} Pass --force to start afresh.`);
  }
}

async function refuseToReplace(path: string): Promise<void> {
  const text = await readFile(path, "utf8").catch(() => "");
  if (text.trim() !== "" && !text.includes(HEADER)) {
    throw new CommandError(`${path} was not written by 'linqua scaffold'. Choose another file, or pass --force.`);
  }
}

/** Through a second file, so that a failed write leaves the old model whole. */
async function replace(path: string, text: string): Promise<void> {
  const draft = `${path}.${process.pid}.tmp`;
  try {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(draft, text);
    await rename(draft, path);
  } catch (error) {
    await rm(draft, { force: true }).catch(() => {});
    throw new CommandError(`Cannot write ${path}: ${(error as Error).message}`);
  }
}
