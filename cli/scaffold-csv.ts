// `linqua scaffold orders.csv`: writes the call of `readCsv` that reads a file like this one.
import { mkdir, readFile } from "node:fs/promises";
import { basename, dirname, extname, sep } from "node:path";
import { inferCsv, type Inference } from "../files/csv/infer.js";
import { IDENTIFIER, propertyNames } from "../files/names.js";
import { replaceFile } from "../files/replace.js";
import { CommandError, ExitCode, UsageError } from "./command.js";

const HEADER = "// Written by 'linqua scaffold' from a sample file.";
const RESERVED =
  /^(?:arguments|await|break|case|catch|class|const|continue|debugger|default|delete|do|else|enum|eval|export|exports|extends|false|finally|for|function|if|implements|import|in|instanceof|interface|let|module|new|null|package|private|protected|public|readCsv|require|return|static|super|switch|this|throw|true|try|typeof|var|void|while|with|yield)$/;

export function isCsvPath(argument: string): boolean {
  return /\.(?:csv|tsv|tab|txt)$/i.test(argument) && !/^(?:sqlite|postgres(?:ql)?):/i.test(argument);
}

export async function scaffoldCsv(path: string, { out, force }: { out?: string; force?: boolean }): Promise<ExitCode> {
  if (out !== undefined && !/\.[cm]?[jt]s$/.test(out))
    throw new UsageError("--out must name a .ts, .mts, .cts, .js, .mjs or .cjs file.");
  const old = out === undefined || force ? "" : await contentOf(out);
  if (old.trim() !== "" && !old.includes(HEADER))
    throw new CommandError(
      `${out} was not written by 'linqua scaffold' from a CSV file. Choose another file, or pass --force.`,
    );

  try {
    const { options, notes, rowCount } = await inferCsv(path);
    for (const note of notes) console.error(`note: ${note}`);
    const module = moduleFor(path, options, out?.endsWith(".cjs") ?? false);
    if (out === undefined) process.stdout.write(module);
    else {
      await mkdir(dirname(out), { recursive: true });
      await replaceFile(out, [module]);
      console.log(`Wrote ${out}, from ${rowCount} ${rowCount === 1 ? "row" : "rows"}.`);
    }
  } catch (error) {
    const { code, syscall, message } = error as NodeJS.ErrnoException;
    throw new CommandError(code === "ENOENT" && syscall === "open" ? `There is no file ${path}.` : message);
  }
  return ExitCode.Clean;
}

/** A file that cannot be read may be the user's own, so only a missing one counts as empty. */
function contentOf(path: string): Promise<string> {
  return readFile(path, "utf8").catch((error: NodeJS.ErrnoException) => {
    if (error.code === "ENOENT") return "";
    throw new CommandError(`Cannot tell whether ${path} may be replaced: ${error.message}`);
  });
}

function moduleFor(path: string, { columns, ...conventions }: Inference["options"], isCommonJs: boolean): string {
  const [stem = ""] = propertyNames([basename(path, extname(path))]);
  const name = IDENTIFIER.test(stem) && !RESERVED.test(stem) ? stem : "rows";
  return [
    HEADER,
    isCommonJs ? `const { readCsv } = require("linqua/files");` : `import { readCsv } from "linqua/files";`,
    "",
    `${isCommonJs ? "exports." : "export const "}${name} = readCsv(${JSON.stringify(path.replaceAll(sep, "/"))}, {`,
    "  columns: {",
    ...Object.entries(columns).map(([column, type]) => `    ${keyFor(column)}: "${type}",`),
    "  },",
    ...Object.entries(conventions).map(([option, value]) => `  ${option}: ${JSON.stringify(value)},`),
    "});",
    "",
  ].join("\n");
}

function keyFor(name: string): string {
  // As a plain key, this one would set the object's prototype.
  if (name === "__proto__") return `["__proto__"]`;
  return IDENTIFIER.test(name) ? name : JSON.stringify(name);
}
