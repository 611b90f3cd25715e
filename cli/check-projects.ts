import { readFileSync } from "node:fs";
import type { API, Diagnostic, Project, Snapshot } from "typescript/async";
import { CheckedFile } from "../compiler/checked-file.js";
import { decode } from "../compiler/modules/encoding.js";
import { canonicalPath, isInstalled } from "../compiler/modules/paths.js";
import { SCRIPT_EXTENSION } from "../compiler/source/dialect.js";
import type { SourceFile } from "../compiler/source/source-file.js";
import { checkFile } from "../server/checks/check-file.js";
import { mayUseDatabase } from "../server/sql/candidates.js";
import { fromApiDiagnostic, type EngineDiagnostic } from "../server/typed/diagnostics.js";
import { TypedFile } from "../server/typed/typed-file.js";
import { isProjectFault, translatedConfigs, type TranslatedConfig } from "../server/workspace/configs.js";
import type { Files } from "../server/workspace/files.js";
import { HeadStart } from "./head-start.js";
import { diagnosticsOf } from "./project-diagnostics.js";
import { openProjects } from "./projects.js";
import type { Finding } from "./report.js";

export interface CheckResult {
  readonly findings: readonly Finding[];
  /** The projects' own scripts, whether or not they have queries. */
  readonly scripts: ReadonlySet<string>;
  /** The JSON files that they import. */
  readonly data: ReadonlySet<string>;
  /** Each file with queries, in the first project that has it. It lasts as long as the engine. */
  readonly typed: readonly TypedFile[];
  /** Each file that may have a database's chains. */
  readonly withChains: readonly TypedFile[];
}

/** Checks the project of a config file, and all that it refers to. */
export async function checkProjects(api: API, files: Files, config: string): Promise<CheckResult> {
  const configs = files.resolver
    .withReferences(config)
    .filter(({ chain }) => chain.length > 0)
    .map(({ path }) => path);
  let headStart: HeadStart | undefined;
  const snapshot = await openProjects(api, files, {
    configs,
    meanwhile: ([roots = []], loading) =>
      (headStart = HeadStart.begin(files, files.resolver.readConfig(config), roots, loading)),
  });
  const translations = translatedConfigs(
    configs.map((path) => files.resolver.readConfig(path)),
    files.resolver,
  );
  const findings = new Map<string, Finding>();
  const scripts = new Set<string>();
  const data = new Set<string>();
  const typed: TypedFile[] = [];
  const withChains: TypedFile[] = [];
  // Referenced projects come first, so that a file is checked with its own project's options.
  for (const path of configs.toReversed()) {
    const project = snapshot.getConfiguredProject(path);
    if (!project) continue;
    const names = (await project.program.getSourceFileNames()).map((name) => canonicalPath(name));
    const own = names
      .filter((name) => SCRIPT_EXTENSION.test(name) && !isInstalled(name))
      .map((name) => files.pathOf(name))
      .filter((name) => !scripts.has(name));
    for (const name of own) scripts.add(name);
    for (const name of names) if (name.endsWith(".json") && !isInstalled(name)) data.add(name);
    const withQueries = own.flatMap((name) => files.withQueries(name) ?? []);
    typed.push(...withQueries.map((checked) => new TypedFile(snapshot, project, checked)));
    const usesDatabase = (name: string): boolean => {
      const source = files.source(name);
      return source !== undefined && mayUseDatabase(name, source, files);
    };
    const databaseUsers = own.some((name) => files.mentionsSql(name)) ? own.filter(usesDatabase) : [];
    const chained = databaseUsers.flatMap((name) => files.checked(name) ?? []);
    withChains.push(...chained.map((checked) => new TypedFile(snapshot, project, checked)));
    const wanted = new Set([...withQueries, ...chained].map((it) => it.path));
    const byFile = placed(await diagnosticsOf(api, snapshot, project, headStart), path, files, translations);
    for (const finding of await checkProject(snapshot, project, files, wanted, byFile)) {
      const { file, problem } = finding;
      findings.set([file?.path, problem.start, problem.code, problem.message].join("\0"), finding);
    }
  }
  const inOrder = (a: Finding, b: Finding): number => {
    const [first = "", second = ""] = [a.file?.path, b.file?.path];
    return Number(first > second) - Number(first < second) || a.problem.start - b.problem.start;
  };
  return { findings: [...findings.values()].sort(inOrder), scripts, data, typed, withChains };
}

async function checkProject(
  snapshot: Snapshot,
  project: Project,
  files: Files,
  /** The files to check even if TypeScript finds nothing in them. */
  wanted: ReadonlySet<string>,
  byFile: ReadonlyMap<string | undefined, readonly EngineDiagnostic[]>,
): Promise<Finding[]> {
  const check = async (path: string | undefined): Promise<Finding[]> => {
    const diagnostics = byFile.get(path) ?? [];
    const queries =
      path !== undefined && SCRIPT_EXTENSION.test(path) && !isInstalled(path) ? files.withQueries(path) : undefined;
    const file = queries?.source ?? (path === undefined ? undefined : files.source(path));
    if (!file)
      return diagnostics.map(({ code, message }) => ({
        file,
        problem: { start: 0, end: 0, code: `TS${code}`, severity: "error", message },
      }));
    const checked = queries ?? new CheckedFile(file, []);
    const typed = new TypedFile(snapshot, project, checked);
    const problems = await checkFile({ checked, files, withTypes: (use) => use(typed) }, async () => diagnostics);
    // As with tsc, types are not held against code that does not parse.
    const isBroken = diagnostics.some((it) => it.isSyntactic && it.code < 8000);
    const stands = ({ outside, code }: (typeof problems)[number]): boolean =>
      !isBroken || !outside || diagnostics.some((it) => it.isSyntactic && `TS${it.code}` === code);
    const standing = problems.filter(stands);
    const first = standing.find(({ severity }) => severity === "error");
    const hint = "This file is neither UTF-8 nor marked as UTF-16, which may be the cause. Save it as UTF-8.";
    if (first && isMisread(file)) standing[standing.indexOf(first)] = { ...first, hint };
    return standing.map((problem) => ({ file, problem }));
  };
  return (await Promise.all([...new Set([...wanted, ...byFile.keys()])].map(check))).flat();
}

/** By file, and in a config at the offsets of the user's text. */
function placed(
  diagnostics: readonly (readonly [Diagnostic, isSyntactic: boolean])[],
  configPath: string,
  { resolver }: Files,
  translations: ReadonlyMap<string, TranslatedConfig>,
): Map<string | undefined, EngineDiagnostic[]> {
  const config = resolver.readConfig(configPath);
  const byFile = new Map<string | undefined, EngineDiagnostic[]>();
  for (const [diagnostic, isSyntactic] of diagnostics) {
    if (!isProjectFault(diagnostic, config, resolver)) continue;
    const path = diagnostic.fileName && canonicalPath(diagnostic.fileName);
    if (!byFile.has(path)) byFile.set(path, []);
    const toSource = translations.get(path ?? "")?.toSource ?? ((offset: number): number => offset);
    const moved = { ...diagnostic, pos: toSource(diagnostic.pos), end: toSource(diagnostic.end) };
    byFile.get(path)!.push(fromApiDiagnostic(moved, isSyntactic));
  }
  return byFile;
}

function isMisread({ path, text }: SourceFile): boolean {
  return (text.includes("\uFFFD") || text.includes("\0")) && !decode(readFileSync(path)).lossless;
}
