// All that TypeScript has to say of a project.
import type { API, Diagnostic, Project, Snapshot } from "typescript/async";
import { createFileSystemFromSnapshot } from "typescript/fs";
import { readText } from "../compiler/modules/encoding.js";
import { canonicalPath, isInstalled } from "../compiler/modules/paths.js";
import { isDeclarationFile } from "../compiler/source/dialect.js";
import { checkersFor, FILES_A_CHECKER, FILES_A_TURN, ownTurn, workThrough } from "./checkers.js";
import type { HeadStart } from "./head-start.js";

const USING = /\busing\s+[^\s=:]+\s*(?:[=:]|of\b)/;

/** The same diagnostic may come more than once. */
export async function diagnosticsOf(
  api: API,
  snapshot: Snapshot,
  project: Project,
  headStart?: HeadStart,
): Promise<(readonly [Diagnostic, isSyntactic: boolean])[]> {
  const { program } = project;
  const syntactic = await program.getSyntacticDiagnostics();
  const others = [await program.getConfigFileParsingDiagnostics(), await program.getProgramDiagnostics()];
  const names = await program.getSourceFileNames();
  const count = checkersFor(program.getRootFileNames().length);
  if (count > 1 && !mayLackGlobals(names)) {
    const paths = names.map((name) => canonicalPath(name));
    const holds = headStart?.holds(paths.filter((path) => !isInstalled(path)));
    others.push(await inParallel(api, snapshot, project, paths, count, holds ? headStart : undefined));
  } else {
    headStart?.stop();
    const { declaration, composite } = program.getCompilerOptions();
    others.push(await program.getSemanticDiagnostics(), await program.getGlobalDiagnostics());
    if (declaration || composite) others.push(await program.getDeclarationDiagnostics());
  }
  return [...syntactic.map((it) => [it, true] as const), ...others.flat().map((it) => [it, false] as const)];
}

async function inParallel(
  api: API,
  snapshot: Snapshot,
  project: Project,
  paths: readonly string[],
  count: number,
  headStart: HeadStart | undefined,
): Promise<Diagnostic[]> {
  const config = project.configFileName!;
  const waiting = paths.filter((path) => !headStart?.taken.has(path));
  // Files come after those that they import, so checkers that start from opposite ends repeat the least work.
  const next = (share: number): string[] => {
    if (waiting.length === 0) return headStart?.waiting.splice(-FILES_A_TURN) ?? [];
    return share % 2 === 0 ? waiting.splice(-FILES_A_TURN) : waiting.splice(0, FILES_A_TURN);
  };
  const check = async (share: number): Promise<Diagnostic[]> => {
    if (share === 0) return workThrough(project.program, () => next(share));
    const early = share === 1 ? await headStart?.found : undefined;
    if (early && waiting.length < FILES_A_CHECKER) return early;
    await ownTurn();
    const copy = await api.createSnapshot({
      openProjects: [config],
      fileSystem: createFileSystemFromSnapshot(snapshot),
    });
    return [...(early ?? []), ...(await workThrough(copy.getConfiguredProject(config)!.program, () => next(share)))];
  };
  return (await Promise.all(Array.from({ length: count }, (_, share) => check(share)))).flat();
}

/**
 * Only a checker that has seen every file says which global types are missing. Of those that the language needs, the
 * library of ES2018 has all but the ones for `using`.
 */
function mayLackGlobals(names: readonly string[]): boolean {
  const hasLibrary = (library: string): boolean => names.some((name) => name.endsWith(`/lib.${library}.d.ts`));
  const disposes = (name: string): boolean => {
    const text = isDeclarationFile(name) ? "" : (readText(name) ?? "");
    return USING.test(text) && USING.test(text.replace(/^[ \t]*(?:\* |\/\/).*/gm, ""));
  };
  return !hasLibrary("es2018") || (!hasLibrary("esnext.disposable") && names.some(disposes));
}
