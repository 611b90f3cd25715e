// Keeps compiled code on the lines that it came from. Tools that ignore source maps, as most do when they report an
// error, then still name the right line.
import { copy, type Code, type Copy } from "../../compiler/code.js";
import type { LineIndex } from "../../compiler/source/lines.js";
import { sameSpan } from "../../compiler/source/spans.js";
import type { Template } from "../../compiler/templates.js";
import type { Span } from "../../grammar/index.js";

export type Part = string | Copy;

export function isHole(part: Part, template: Template): part is Copy {
  return typeof part !== "string" && template.holes.some((hole) => sameSpan(hole, part));
}

/** `code` is a call that stands for `template`. It is given exactly as many lines. */
export function onSourceLines(code: Code, template: Template, lines: LineIndex): Part[] {
  const breaksIn = ({ start, end }: Span): number => lines.lineAt(end) - lines.lineAt(start);
  const parts = withHolesMarked(flatten(code), template);
  let spare = parts.reduce((left, part) => left - (typeof part === "string" ? 0 : breaksIn(part)), breaksIn(template));
  let line = lines.lineAt(template.start);
  // Only where the generator broke a line is it known to be safe to break one.
  let lastBreak: number | undefined;
  const laidOut = parts.map((part) => (part === "\n" ? " " : part));
  parts.forEach((part, index) => {
    if (part === "\n") lastBreak = index;
    if (typeof part === "string") return;
    const breaks = Math.min(spare, lines.lineAt(part.start) - line);
    if (lastBreak !== undefined && breaks > 0) {
      laidOut[lastBreak] = "\n".repeat(breaks);
      spare -= breaks;
      line += breaks;
    }
    lastBreak = undefined;
    line += breaksIn(part);
  });
  const end = laidOut.pop() as string;
  return [...laidOut, end.slice(0, -1) + "\n".repeat(Math.max(0, spare)) + end.slice(-1)];
}

/** `code` with the generator's own line breaks. Its last bracket stands for the closing backtick. */
export function onOwnLines(code: Code, template: Template): Part[] {
  const parts = withHolesMarked(flatten(code), template);
  const end = parts.pop() as string;
  return [...parts, end.slice(0, -1), copy(template.end - 1, template.end - 1), end.slice(-1)];
}

/** In `${f}(x)`, the engine puts the call at the name that stands for the hole, just before the copy of `(x)`. */
function withHolesMarked(parts: readonly Part[], { holes }: Template): Part[] {
  const byEnd = new Map(holes.map(({ start, end }) => [end + "}".length, start]));
  return parts.flatMap((part, index) => {
    const next = parts[index + 1];
    const hole = typeof part === "string" && typeof next === "object" ? byEnd.get(next.start) : undefined;
    return hole === undefined ? [part] : [copy(hole, hole), part];
  });
}

/** Each line break of generated text is a part of its own. */
function flatten(code: Code): Part[] {
  if (typeof code === "string") return code.split(/(\n)/).filter(Boolean);
  if ("copy" in code) return [code];
  return "label" in code ? flatten(code.code) : code.flatMap(flatten);
}
