import { isAbsolute } from "node:path";
import type { DiskHost } from "../../compiler/modules/disk-host.js";
import { canonicalPath } from "../../compiler/modules/paths.js";
import { SCRIPT_EXTENSION } from "../../compiler/source/dialect.js";
import type { SourceFile } from "../../compiler/source/source-file.js";
import { findTemplates, type Template } from "../../compiler/templates.js";
import type { Resolve } from "./resolvers.js";

export interface Found {
  readonly templates: readonly Template[];
  /** The other files that decided which tags are Linqua's. */
  readonly consulted: ReadonlySet<string>;
}

/**
 * Follows tags as the editor does, and asks the bundler about the specifiers that are left, such as its own aliases.
 * Its answers come later, so the search is repeated until it has no new question.
 */
export async function findQueries(file: SourceFile, disk: DiskHost, resolve: Resolve): Promise<Found> {
  const answers = new Map<string, SourceFile | undefined>();
  const questions = new Map<string, [specifier: string, importer: string]>();
  const consulted = new Set<string>();
  const load = (specifier: string, importer: string): SourceFile | undefined => {
    const key = `${importer}\0${specifier}`;
    const module = disk.load(specifier, importer) ?? answers.get(key);
    if (module) consulted.add(module.path);
    else if (!answers.has(key)) questions.set(key, [specifier, importer]);
    return module;
  };

  let templates = findTemplates(file, { load });
  while (questions.size > 0) {
    for (const [key, question] of questions) {
      const path = ((await resolve(...question)) || "").replace(/\?.*/, "");
      answers.set(key, isAbsolute(path) && SCRIPT_EXTENSION.test(path) ? disk.read(canonicalPath(path)) : undefined);
    }
    questions.clear();
    templates = findTemplates(file, { load }, templates);
  }
  return { templates, consulted };
}
