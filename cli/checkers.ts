// A program of the API has a single checker, so a large project is loaded several times and its files dealt out.
import { availableParallelism } from "node:os";
import { setImmediate as nextTurn } from "node:timers/promises";
import type { Diagnostic, Program } from "typescript/async";

/** As many as tsc has. */
const MOST_CHECKERS = 4;
/** For fewer, loading the project again costs more than it saves. */
export const FILES_A_CHECKER = 100;
/** A checker takes so many files at a time, so that none is left working alone at the end. */
export const FILES_A_TURN = 16;

export function checkersFor(files: number): number {
  return Math.max(1, Math.min(MOST_CHECKERS, availableParallelism(), Math.floor(files / FILES_A_CHECKER)));
}

let turn: Promise<unknown> = Promise.resolve();

/** Requests that are made in one turn of the event loop are sent as a batch, which the engine works through one by one. */
export function ownTurn(): Promise<unknown> {
  return (turn = turn.then(() => nextTurn()).then(() => nextTurn()));
}

/** Checks the files that `next` gives, until it gives none. */
export async function workThrough(program: Program, next: () => string[]): Promise<Diagnostic[]> {
  const { declaration, composite } = program.getCompilerOptions();
  const found: (readonly Diagnostic[])[] = [];
  for (let files = next(); files.length > 0; files = next()) {
    found.push(await ownTurn().then(() => program.getSemanticDiagnostics(files)));
    if (declaration || composite) found.push(await ownTurn().then(() => program.getDeclarationDiagnostics(files)));
  }
  return found.flat();
}
