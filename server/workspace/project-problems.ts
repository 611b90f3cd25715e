// What is wrong with a document's project, where that lets its queries pass with less checking than the user expects.
import { dirname, join, relative } from "node:path";
import type { Project } from "typescript/async";
import type { CheckedFile } from "../../compiler/checked-file.js";
import { ancestorsOf, canonicalPath, isFile } from "../../compiler/modules/paths.js";
import { SCRIPT_EXTENSION } from "../../compiler/source/dialect.js";
import { TypeCode, type Problem } from "../checks/problem.js";
import type { DocumentView } from "../document-view.js";
import { isProjectFault } from "./configs.js";

type Fault = Pick<Problem, "code" | "message">;

/** TypeScript's codes for a module that is not found, is no module, or has no types. */
export const UNRESOLVED: ReadonlySet<string> = new Set("TS2306 TS2307 TS2792 TS2834 TS2835 TS2882 TS7016".split(" "));

/** The first fault of a document's config, shown on its first query, since the config may never be opened. */
export class ConfigProblems {
  private readonly known = new Map<string, Fault | undefined>();
  private revision = 0;

  async of(view: DocumentView): Promise<Problem[]> {
    const tag = view.checked.templates[0]?.tag;
    if (!tag) return [];
    const { path } = view.document;
    const { configRevision } = view.workspace;
    if (this.revision !== configRevision) this.known.clear();
    this.revision = configRevision;
    let fault = this.known.get(path);
    if (!this.known.has(path)) {
      try {
        fault = await view.withTypes(({ project }) => firstFault(project, view));
      } catch {
        // The check of the queries fails too, and says why.
        return [];
      }
      if (view.workspace.configRevision === configRevision) this.known.set(path, fault);
    }
    const hint = "Until that is mended, queries may be checked with the wrong options.";
    return fault ? [{ ...fault, start: tag.start, end: tag.end, severity: "warning", hint }] : [];
  }
}

async function firstFault(project: Project, { workspace, files, document }: DocumentView): Promise<Fault | undefined> {
  const { configFileName, program } = project;
  const { resolver } = files;
  if (!configFileName) return undefined;
  const config = resolver.readConfig(canonicalPath(configFileName));
  const all = await Promise.all([program.getConfigFileParsingDiagnostics(), program.getProgramDiagnostics()]);
  const fault = all
    .flat()
    .find((it) => !SCRIPT_EXTENSION.test(it.fileName ?? "") && isProjectFault(it, config, resolver));
  if (!fault) return undefined;
  const path = fault.fileName ? canonicalPath(fault.fileName) : config.path;
  const offset = workspace.configs.get(path)?.toSource(fault.pos) ?? fault.pos;
  const line = fault.fileName ? `:${(files.source(path)?.lines.lineAt(offset) ?? 0) + 1}` : "";
  return { code: `TS${fault.code}`, message: `${relative(dirname(document.path), path)}${line}: ${fault.text}` };
}

/**
 * Anything is allowed of a name from a module that is not found. The editor's own TypeScript need not say so, as it
 * may find the module by means that the engine lacks.
 */
export function unresolvedImportProblems({ source, templates }: CheckedFile, problems: readonly Problem[]): Problem[] {
  const modules = problems.filter(({ code }) => UNRESOLVED.has(code)).map((it) => source.slice(it).slice(1, -1));
  if (modules.length === 0) return [];
  const names = new Map(
    source.links.aliases.flatMap(({ name, reference: { root } }) =>
      "module" in root && modules.includes(root.module) ? [[name, root.module] as const] : [],
    ),
  );
  for (const { body, tag } of templates) {
    const words = source.slice(body).match(/(?<![.\p{ID_Continue}$])[\p{ID_Continue}$]+/gu) ?? [];
    const name = words.find((word) => names.has(word));
    if (name === undefined) continue;
    const isPlugAndPlay = [...ancestorsOf(dirname(source.path))].some((folder) => isFile(join(folder, ".pnp.cjs")));
    return [
      {
        start: tag.start,
        end: tag.end,
        code: TypeCode.NotChecked,
        severity: "warning",
        message: `What queries do with '${name}' is not checked. TypeScript finds no types for '${names.get(name)}'.`,
        hint: isPlugAndPlay
          ? "TypeScript 7 cannot read Yarn's Plug'n'Play. Set 'nodeLinker: node-modules' in .yarnrc.yml."
          : "Mend the import, or install the package and its types.",
      },
    ];
  }
  return [];
}
