// A file's text in, the same file with its queries compiled out. The loader and every bundler plugin go through here.
import { copy, render, splice, type Code, type Replacement } from "../compiler/code.js";
import { mayHaveTypeSyntax, toLoops } from "../compiler/loops/index.js";
import { DiskHost } from "../compiler/modules/disk-host.js";
import type { ModuleHost } from "../compiler/source/exports.js";
import { SourceFile } from "../compiler/source/source-file.js";
import { findTemplates, mayHoldQuery, outermostIn, type Template } from "../compiler/templates.js";
import { toTreeCall } from "../compiler/tree/index.js";
import type { Span } from "../grammar/index.js";
import { throwErrors } from "./transform/errors.js";
import { importEdits, type ImportOptions } from "./transform/imports.js";
import { isHole, onSourceLines } from "./transform/layout.js";
import { toSourceMap, type SourceMap } from "./transform/source-map.js";
import { withoutTypes } from "./transform/type-syntax.js";

export interface Transformed {
  /** In the file's own language: TypeScript stays TypeScript. Code outside queries stays on its line. */
  readonly code: string;
  readonly map: SourceMap;
}

export interface TransformOptions extends ImportOptions {
  /** Follows tags through re-exports. Pass the same one for a whole build, and files are read once. */
  readonly host?: ModuleHost;
}

/** Undefined if the file has no query. Throws a `SyntaxError` with a code frame if one is malformed. */
export function transform(text: string, path: string, options: TransformOptions = {}): Transformed | undefined {
  if (!mayHoldQuery(text)) return undefined;
  const file = new SourceFile(path, text);
  return compileTemplates(file, findTemplates(file, options.host ?? new DiskHost()), options);
}

export function compileTemplates(
  file: SourceFile,
  templates: readonly Template[],
  options: ImportOptions,
): Transformed | undefined {
  if (templates.length === 0) return undefined;
  throwErrors(file, templates);
  let runtime = "__linqua";
  while (file.text.includes(runtime)) runtime += "_";

  const compileIn = (span: Span, edits: readonly Replacement<never>[] = []): Code => {
    const queries = outermostIn(span, templates).map((template) => ({ ...template, code: compile(template) }));
    return splice(span, [...edits, ...queries]);
  };
  const compile = (template: Template): Code => {
    const { kind, query, holes, start, body } = template;
    const hole = (index: number): Code => copy(holes[index]!.start, holes[index]!.end);
    const isTree = kind === "sql" || kind === "tree";
    const call = isTree
      ? toTreeCall(query, { tag: kind, runtime, hole })
      : toLoops(query, { offset: body.start, async: kind === "async", runtime, hole });
    // A tag in parentheses may touch the word before it.
    const gap = file.text[start] === "(" ? " " : "";
    let parts = onSourceLines([gap, copy(start, start), call], template, file.lines);
    // In a .tsx file, `<T>` would be read as an element.
    const readsTypes = file.dialect.types && !file.dialect.jsx;
    if (!isTree && !readsTypes && mayHaveTypeSyntax(query)) parts = withoutTypes(parts, template, file, runtime);
    return parts.map((part) => (isHole(part, template) ? compileIn(part) : part));
  };

  const whole = compileIn({ start: 0, end: file.text.length }, importEdits(file, templates, runtime, options));
  const rendered = render(whole, file.text);
  return { code: rendered.text, map: toSourceMap(rendered, file) };
}
