// Problems as the command line prints them.
import { relative } from "node:path";
import { styleText } from "node:util";
import type { SourceFile } from "../compiler/source/source-file.js";
import type { Problem } from "../server/checks/problem.js";

/** A problem without a file is the project's as a whole. */
export interface Finding {
  readonly file: SourceFile | undefined;
  readonly problem: Problem;
}

const WIDEST_FRAME = 160;
const WIDE_CHARACTER =
  /\p{Emoji_Presentation}|[\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}\p{Script=Hangul}\u3000-\u303f\uff01-\uff60]/u;

export function shownPath(path: string): string {
  return relative(process.cwd(), path).replaceAll("\\", "/") || ".";
}

export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${count} ${count === 1 ? noun : plural}`;
}

export function formatFinding({ file, problem }: Finding, stream: NodeJS.WriteStream): string {
  const isColoured = !process.env.NO_COLOR && (stream.isTTY || Boolean(process.env.FORCE_COLOR));
  const styled = (style: Parameters<typeof styleText>[0], text: string): string =>
    isColoured ? styleText(style, text, { validateStream: false }) : text;
  const colour = problem.severity === "error" ? "red" : "yellow";
  const headline = `${styled(colour, problem.severity)} ${problem.code}: ${printable(problem.message)}`;
  const hint = problem.hint ? [printable(problem.hint)] : [];
  if (!file) return [headline, ...hint, ""].join("\n");

  const { line, character } = file.lines.positionAt(problem.start);
  const whole = file.lines.spanOfLine(line);
  const isLong = whole.end - whole.start > WIDEST_FRAME;
  const start = isLong ? Math.max(whole.start, problem.start - WIDEST_FRAME / 2) : whole.start;
  const end = Math.min(whole.end, start + WIDEST_FRAME);
  const cut = (from: number, to: number): string => printable(file.text.slice(from, to)).replaceAll("\t", "  ");
  const lead = start > whole.start ? "…" : "";
  const marks = "^".repeat(Math.max(1, widthOf(cut(problem.start, Math.min(problem.end, end)))));
  const number = String(line + 1);
  return [
    `${styled("cyan", `${shownPath(file.path)}:${number}:${character + 1}`)} ${headline}`,
    "",
    `${styled("dim", `${number} │`)} ${lead}${cut(start, end)}${end < whole.end ? "…" : ""}`,
    `${styled("dim", `${" ".repeat(number.length)} │`)} ${" ".repeat(widthOf(lead + cut(start, problem.start)))}${styled(colour, marks)}`,
    ...hint,
    "",
  ].join("\n");
}

export function findingsAsJson(findings: readonly Finding[]): string {
  const entries = findings.map(({ file, problem: { start, end, severity, code, message, hint } }) => {
    const [first, last] = [start, end].map((offset) => file?.lines.positionAt(offset));
    const place = file &&
      first &&
      last && {
        file: shownPath(file.path),
        line: first.line + 1,
        column: first.character + 1,
        endLine: last.line + 1,
        endColumn: last.character + 1,
      };
    return { ...place, severity, code, message, hint };
  });
  return JSON.stringify(entries, undefined, 2);
}

/** A file's own control characters must not drive the terminal. */
function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, "\uFFFD");
}

export function widthOf(text: string): number {
  const graphemes = /^[ -~]*$/.test(text)
    ? text
    : Array.from(new Intl.Segmenter().segment(text), ({ segment }) => segment);
  return Array.from(graphemes).reduce((width, grapheme) => width + (WIDE_CHARACTER.test(grapheme) ? 2 : 1), 0);
}
