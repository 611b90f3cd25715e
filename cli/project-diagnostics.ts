// All that TypeScript has to say of a project.
import { availableParallelism } from "node:os";
import { setImmediate as nextTurn } from "node:timers/promises";
import type { API, Diagnostic, Project, Snapshot } from "typescript/async";
import { createFileSystemFromSnapshot } from "typescript/fs";
import { readText } from "../compiler/modules/encoding.js";
import { isDeclarationFile } from "../compiler/source/dialect.js";

/** As many as tsc has. */
const MOST_CHECKERS = 4;
/** For fewer, loading the project again costs more than it saves. */
const FILES_A_CHECKER = 100;
/** A checker takes so many files at a time, so that none is left working alone at the end. */
const FILES_A_TURN = 16;

/** The same diagnostic may come more than once. */
export async function diagnosticsOf(
  api: API,
  snapshot: Snapshot,
  project: Project,
): Promise<(readonly [Diagnostic, isSyntactic: boolean])[]> {
  const { program } = project;
  const { declaration, composite } = program.getCompilerOptions();
  const syntactic = await program.getSyntacticDiagnostics();
  const others = [await program.getConfigFileParsingDiagnostics(), await program.getProgramDiagnostics()];

  // A program of the API has a single checker, so a large project is loaded several times and its files dealt out.
  const names = await program.getSourceFileNames();
  const worthwhile = Math.floor(program.getRootFileNames().length / FILES_A_CHECKER);
  const possible = Math.min(MOST_CHECKERS, availableParallelism(), worthwhile);
  const count = possible > 1 && !mayLackGlobals(names) ? possible : 1;
  const needsDeclarations = declaration || composite;
  const waiting = [...names];
  // Requests that are made in one turn of the event loop are sent as a batch, which the engine works through one by one.
  let turn: Promise<unknown> = Promise.resolve();
  const ownTurn = (): Promise<unknown> => (turn = turn.then(() => nextTurn()).then(() => nextTurn()));
  const check = async (share: number): Promise<void> => {
    const config = project.configFileName!;
    await ownTurn();
    const copy =
      share === 0
        ? undefined
        : await api.createSnapshot({ openProjects: [config], fileSystem: createFileSystemFromSnapshot(snapshot) });
    const own = copy ? copy.getConfiguredProject(config)!.program : program;
    while (waiting.length > 0) {
      // Files come after those that they import, so checkers that start from opposite ends repeat the least work.
      const files = share % 2 === 0 ? waiting.splice(-FILES_A_TURN) : waiting.splice(0, FILES_A_TURN);
      await ownTurn();
      others.push(await own.getSemanticDiagnostics(files));
      if (needsDeclarations) others.push(await ownTurn().then(() => own.getDeclarationDiagnostics(files)));
    }
  };
  if (count > 1) await Promise.all(Array.from({ length: count }, (_, share) => check(share)));
  else {
    others.push(await program.getSemanticDiagnostics(), await program.getGlobalDiagnostics());
    if (needsDeclarations) others.push(await program.getDeclarationDiagnostics());
  }
  return [...syntactic.map((it) => [it, true] as const), ...others.flat().map((it) => [it, false] as const)];
}

/**
 * Only a checker that has seen every file says which global types are missing. Of those that the language needs, the
 * library of ES2018 has all but the ones for `using`.
 */
function mayLackGlobals(names: readonly string[]): boolean {
  const hasLibrary = (library: string): boolean => names.some((name) => name.endsWith(`/lib.${library}.d.ts`));
  const disposes = (name: string): boolean =>
    !isDeclarationFile(name) &&
    /\busing\s+[^\s=:]+\s*(?:[=:]|of\b)/.test(readText(name)?.replace(/^[ \t]*(?:\* |\/\/).*/gm, "") ?? "");
  return !hasLibrary("es2018") || (!hasLibrary("esnext.disposable") && names.some(disposes));
}
