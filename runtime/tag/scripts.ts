// With no build step there is no source map. So each expression of a query is made a script of its own, which is named
// after the user's file and has the expression on the user's line, in a function that is named after its clause. The
// engine's own traces then lead there, and no error has to be caught or changed.
import { copy, render, type Code } from "../../compiler/code.js";
import { holeNames, labelOf, toLoopFunction, unusedName, type Lifter, type Part } from "../../compiler/loops/index.js";
import type { AnalyzedQuery } from "../../grammar/index.js";
import type { CallSite } from "./call-site.js";
import { evaluate } from "./evaluate.js";
import { SUPPORT } from "./support.js";
import { withoutTypes, type Untyped } from "./type-syntax.js";

const NAME_LENGTH = 80;
/** Past these, as in a bundle, the blank lines and spaces would take more memory than the place is worth. */
const MOST_LINES = 20_000;
const MOST_COLUMNS = 120;
/** Node leaves out the line above an uncaught error if it has these words. */
const UNPRINTED = "/* node-do-not-add-exception-line */";

/** A function from the values of the holes to the query. */
export function compileQuery<Q>(query: AnalyzedQuery, async: boolean, site?: CallSite): (...holes: unknown[]) => Q {
  const scripts = new Scripts(query, site);
  return scripts.generated(
    render(toLoopFunction(query, { offset: 0, async, runtime: scripts.runtime }, scripts), "").text,
  );
}

class Scripts implements Lifter {
  readonly runtime: string;
  /** The values of the scripts so far. All of them see this array, under the name `liftedName`. */
  private readonly lifted: unknown[] = [];
  private readonly liftedName: string;
  private readonly holes: readonly string[];
  private readonly untyped: Untyped;
  private readonly url: string;
  /** The line and column of the query's text in the scripts, from 0. */
  private readonly start: readonly [line: number, column: number];

  constructor(
    private readonly query: AnalyzedQuery,
    site: CallSite | undefined,
  ) {
    this.runtime = unusedName(query, "$linqua");
    this.liftedName = unusedName(query, "$lifted");
    this.holes = holeNames(query);
    this.untyped = withoutTypes(query);
    const isNear = site !== undefined && site.line <= MOST_LINES;
    const file = !site ? "query" : isNear ? site.file : `${site.file}:${site.line}`;
    // With the file's own name, debuggers, coverage tools and source maps would take the script for the file.
    this.url = `linq:${file.replace(/[\s"']/g, (character) => `%${character.charCodeAt(0).toString(16).padStart(2, "0")}`)}`;
    this.start = isNear ? [site.line - 1, site.column < MOST_COLUMNS ? site.column : 0] : [0, 0];
  }

  place(offset: number): Code {
    return ["\n", copy(offset, offset)];
  }

  plan(code: string): Code {
    return this.lift(this.generated(code));
  }

  part({ code, clause, isFunction }: Part): Code {
    const name = JSON.stringify(labelOf(this.query, clause, NAME_LENGTH));
    const text = this.untyped.strip(this.laidOut(code));
    const holes = `(${this.holes.filter((hole) => text.includes(hole)).join(", ")})`;
    const named = (fn: string): string => `({ ${name}: ${fn}\n})[${name}]`;
    if (!isFunction) return [this.lift(this.run(named(`${holes} => ${text}`))), holes];
    return holes === "()"
      ? this.lift(this.run(named(text)))
      : [this.lift(this.run(`${holes} => ${named(text)}`)), holes];
  }

  /** Code that the user did not write stands on the template's first line. */
  generated<T>(code: string): T {
    return this.run(`${"\n".repeat(this.start[0])}${UNPRINTED} ${code.replaceAll("\n", " ")}`);
  }

  private lift(value: unknown): string {
    return `${this.liftedName}[${this.lifted.push(value) - 1}]`;
  }

  private run<T>(expression: string): T {
    const script = `"use strict"; (${this.runtime}, ${this.liftedName}) => (${expression}\n)\n//# sourceURL=${this.url}`;
    return evaluate<(...values: unknown[]) => T>(script, this.query)(SUPPORT, this.lifted);
  }

  /** The code with what follows each `place` on the user's line. Of the generator's own line breaks none is kept. */
  private laidOut(code: Code): string {
    const { text, mappings } = render(code, this.untyped.text);
    let laidOut = "";
    let at = 0;
    for (const { source, generated, length } of mappings) {
      laidOut += text.slice(at, generated).replaceAll("\n", "");
      if (length === 0) laidOut += this.padding(laidOut, source);
      at = generated + length;
      laidOut += text.slice(generated, at);
    }
    return laidOut + text.slice(at).replaceAll("\n", "");
  }

  /** What leads from the end of `written` to the line and column of an offset in the query, if they are still ahead. */
  private padding(written: string, offset: number): string {
    const [line, column] = endOf(written);
    const [ownLine, ownColumn] = endOf(this.untyped.text.slice(0, offset));
    const breaks = this.start[0] + ownLine - line;
    const indent = ownColumn + (ownLine === 0 ? this.start[1] : 0);
    if (breaks > 0) return "\n".repeat(breaks) + " ".repeat(indent);
    // The first line starts with the script's own code, so no column is right there.
    return breaks === 0 && line > 0 ? " ".repeat(Math.max(0, indent - column)) : "";
  }
}

function endOf(text: string): [line: number, column: number] {
  let line = 0;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) line++;
  return [line, text.length - text.lastIndexOf("\n") - 1];
}
