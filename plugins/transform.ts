// A file's text in, the same file with its queries compiled out. The loader and every plugin go through here.
import { copy, render, splice, type Code, type Replacement } from "../compiler/code.js";
import { mayHaveTypeSyntax, toLoops } from "../compiler/loops/index.js";
import { DiskHost } from "../compiler/modules/disk-host.js";
import type { ModuleHost } from "../compiler/source/exports.js";
import { SourceFile } from "../compiler/source/source-file.js";
import { findTemplates, mayHoldQuery, outermostIn, type Template } from "../compiler/templates.js";
import { toTreeCall } from "../compiler/tree/index.js";
import type { Span } from "../grammar/index.js";
import { elidedImports } from "./transform/elided-imports.js";
import { throwErrors } from "./transform/errors.js";
import { importEdits, type ImportOptions } from "./transform/imports.js";
import { lambdaEdits, mayHoldLambda } from "./transform/lambdas.js";
import { isHole, onOwnLines, onSourceLines } from "./transform/layout.js";
import { importStyleOf } from "./transform/module-syntax.js";
import { toSourceMap, type SourceMap } from "./transform/source-map.js";
import { withoutTypes } from "./transform/type-syntax.js";

export interface Transformed {
  /** In the file's own language: TypeScript stays TypeScript. Code outside queries stays on its line. */
  readonly code: string;
  readonly map: SourceMap;
}

export interface TransformOptions extends Pick<ImportOptions, "format"> {
  /** Follows tags through re-exports. Pass the same one for a whole build, and files are read once. */
  readonly host?: ModuleHost;
  /** Tells whether a file's imports reach `linqua/sql`, where `host` does not last for a whole build. */
  readonly importGraph?: ModuleHost;
  /** Gives each clause a place to stop at, with all its range variables in view. */
  readonly debug?: boolean;
  /** Leaves the loops on lines that map to nothing, so that a coverage report counts only what the user wrote. */
  readonly coverage?: boolean;
  /** The text on disk, where another tool may have compiled it before. */
  readonly written?: string;
}

/** False only where `transform` has nothing to do. It costs far less. */
export function mayNeedTransform(text: string): boolean {
  return mayHoldQuery(text) || mayHoldLambda(text);
}

/** Undefined if the file has no query, and no lambda that needs its tree. Throws a `SyntaxError` with a code frame if one is malformed. */
export function transform(text: string, path: string, options: TransformOptions = {}): Transformed | undefined {
  if (!mayNeedTransform(text)) return undefined;
  const { host = new DiskHost(), format, written = text } = options;
  const file = new SourceFile(path, text);
  const original = written === text ? undefined : file.withText(written);
  const templates = mayHoldQuery(text) ? findTemplates(file, host) : [];
  const lambdas = lambdaEdits(file, options.importGraph ?? host, original);
  if (templates.length === 0 && lambdas.length === 0) return undefined;

  if (original && templates.some(({ query }) => query.errors.length > 0))
    throwErrors(original, findTemplates(original, host));
  throwErrors(file, templates);
  const prelude = original && importStyleOf(file) === "module" ? elidedImports(original, file, templates) : "";
  return compileTemplates(file, templates, lambdas, { format, prelude }, options);
}

function compileTemplates(
  file: SourceFile,
  templates: readonly Template[],
  lambdas: readonly Replacement<never>[],
  imports: ImportOptions,
  { debug, coverage }: TransformOptions,
): Transformed {
  let runtime = "__linqua";
  while (file.text.includes(runtime)) runtime += "_";

  const compileIn = (span: Span, edits: readonly Replacement<never>[] = []): Code => {
    const queries = outermostIn(span, templates).map((template) => ({ ...template, code: compile(template) }));
    return splice(span, [...edits, ...lambdas, ...queries]);
  };
  const compile = (template: Template): Code => {
    const { kind, query, holes, start, body } = template;
    const hole = (index: number): Code => copy(holes[index]!.start, holes[index]!.end);
    const isTree = kind === "sql" || kind === "tree";
    const call = isTree
      ? toTreeCall(query, { tag: kind, runtime, hole })
      : toLoops(query, { offset: body.start, async: kind === "async", runtime, hole, debug });
    // A tag in parentheses may touch the word before it.
    const gap = file.text[start] === "(" ? " " : "";
    const code = [gap, copy(start, start), call];
    let parts = coverage ? onOwnLines(code, template) : onSourceLines(code, template, file.lines);
    // In a .tsx file, `<T>` would be read as an element.
    const readsTypes = file.dialect.types && !file.dialect.jsx;
    if (!isTree && !readsTypes && mayHaveTypeSyntax(query)) parts = withoutTypes(parts, template, file, runtime);
    return parts.map((part) => (isHole(part, template) ? compileIn(part) : part));
  };

  const whole = compileIn({ start: 0, end: file.text.length }, importEdits(file, templates, runtime, imports));
  const rendered = render(whole, file.text);
  return { code: rendered.text, map: toSourceMap(rendered, file) };
}
