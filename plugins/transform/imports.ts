// Adds the import that compiled queries need, and drops the one that they no longer do.
import { dirname, join, relative, sep } from "node:path";
import type { Replacement } from "../../compiler/code.js";
import { findPackage } from "../../compiler/modules/packages.js";
import { frameworkOf, type ScriptBlock } from "../../compiler/source/components.js";
import { PACKAGE } from "../../compiler/source/exports.js";
import { reads } from "../../compiler/source/references.js";
import type { SourceFile } from "../../compiler/source/source-file.js";
import { covers } from "../../compiler/source/spans.js";
import type { Template } from "../../compiler/templates.js";
import type { Span } from "../../grammar/index.js";
import { importStyleOf, type ModuleFormat } from "./module-syntax.js";

export interface ImportOptions {
  /** Whether to write `import` or `require`. By default, the one that the file itself uses. */
  readonly format?: ModuleFormat;
  /** Code to put before the file's first statement, after its shebang and directives. */
  readonly prelude?: string;
}

export function importEdits(
  file: SourceFile,
  templates: readonly Template[],
  runtime: string,
  { format = importStyleOf(file), prelude = "" }: ImportOptions,
): Replacement<never>[] {
  if (templates.length === 0) return [];
  const from = JSON.stringify(runtimeSpecifier(file, templates[0]!, format));
  const statement =
    format === "module" ? `import * as ${runtime} from ${from};` : `const ${runtime} = require(${from});`;
  const start = endOfPrologue(file.code, sharedBlock(file, templates)?.start ?? 0);
  return [{ start, end: start, code: statement + prelude }, ...unusedTagImports(file, templates)];
}

/** The script of a component whose imports all its queries see. An instance's script sees those of the module's. */
function sharedBlock({ blocks, path }: SourceFile, templates: readonly Template[]): ScriptBlock | undefined {
  const isModule = ({ attributes }: ScriptBlock): boolean =>
    frameworkOf(path) === "vue"
      ? !attributes.has("setup")
      : attributes.has("module") || attributes.get("context") === "module";
  const withQueries = blocks?.filter((block) => templates.some((template) => covers(block, template)));
  return withQueries?.find(isModule) ?? withQueries?.[0];
}

/** A workspace's package may get the tag from a sibling, and not depend on Linqua itself. */
function runtimeSpecifier(file: SourceFile, { importer }: Template, format: ModuleFormat): string {
  const folder = dirname(file.path);
  const siblings = importer !== file.path && !findPackage(PACKAGE, folder) && findPackage(PACKAGE, dirname(importer));
  if (!siblings) return `${PACKAGE}/compiled`;
  const entry = join(siblings.folder, "dist", format === "module" ? "compiled.js" : "compiled.cjs");
  return `./${relative(folder, entry).replaceAll(sep, "/")}`;
}

const TRIVIA = /^\uFEFF?#!.*|\s+|\/\/.*|\/\*[^]*?\*\//y;
/** With no semicolon, a string is a statement only if the next line does not carry its expression on. */
const DIRECTIVE =
  /(["'])(?:(?!\1)[^\\\r\n]|\\.)*\1(?:[ \t]|\/\*.*?\*\/)*(?:;|(?:\/\/.*)?(?=[\r\n]\s*(?:[\p{ID_Start}$_"'{@;]|\/[/*])))/uy;

function endOfPrologue(text: string, at: number): number {
  const skip = (pattern: RegExp): boolean => {
    pattern.lastIndex = at;
    if (!pattern.test(text)) return false;
    at = pattern.lastIndex;
    return true;
  };
  while (skip(TRIVIA) || skip(DIRECTIVE));
  return at;
}

/**
 * `import { linq } from "linqua"` and `{ linq } = require("linqua")`, where the tag has no other use. They would load
 * the parser wherever nothing shakes the tree: under Node, in development builds, and in CommonJS.
 */
function unusedTagImports(file: SourceFile, templates: readonly Template[]): Replacement<never>[] {
  const { tokens } = file.scanned;
  const markup = file.blocks?.reduceRight((text, { start, end }) => text.slice(0, start) + text.slice(end), file.text);
  const isUsed = (name: string, list: Span): boolean =>
    markup?.includes(name) ||
    templates.some(({ query }) => query.scopes.outsideNames.some((use) => use.name === name)) ||
    tokens.some(
      (token) =>
        token.kind === "word" &&
        token.text === name &&
        !covers(list, token) &&
        !templates.some(({ tag }) => covers(tag, token)),
    );
  const replace = (first: number, last: number, code: string): Replacement<never> => {
    const span = { start: tokens[first]!.start, end: tokens[last]!.end };
    return { ...span, code: code + file.slice(span).replace(/[^\r\n]/g, "") };
  };
  return tokens.flatMap((_, open) => {
    if (!reads(tokens, open, "{", "linq")) return [];
    const name = open + (reads(tokens, open + 2, "as") || reads(tokens, open + 2, ":") ? 3 : 1);
    const close = name + (reads(tokens, name + 1, ",") ? 2 : 1);
    const isImport = reads(tokens, open - 1, "import") && reads(tokens, close, "}", "from");
    const isRequire = reads(tokens, close, "}", "=", "require", "(") && !reads(tokens, open - 2, "export");
    const specifier = close + (isImport ? 2 : 4);
    if (!(isImport || isRequire) || tokens[specifier]?.text !== PACKAGE) return [];
    if (isUsed(tokens[name]!.text, { start: tokens[open]!.start, end: tokens[close]!.end })) return [];
    return isImport ? replace(open - 1, specifier, ";") : replace(close + 2, specifier + 1, "{}");
  });
}
