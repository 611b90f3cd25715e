// The transform as a bundler runs it, with the bundler's own idea of what a specifier means.
import { isAbsolute } from "node:path";
import type { DiskHost } from "../../compiler/modules/disk-host.js";
import { canonicalPath, isInstalled } from "../../compiler/modules/paths.js";
import { SCRIPT_EXTENSION } from "../../compiler/source/dialect.js";
import type { SourceFile } from "../../compiler/source/source-file.js";
import { transform, type Transformed, type TransformOptions } from "../transform.js";

export interface Bundler {
  readonly disk: DiskHost;
  resolve(specifier: string, importer: string): Promise<string | false | undefined>;
  /** Told of each other file that decided how this one is compiled. */
  watch?(path: string): void;
}

/**
 * Follows imports as the editor does, and asks the bundler about the specifiers that are left, such as its own aliases.
 * Its answers come later, so the transform is repeated until it has no new question.
 */
export async function transformModule(
  text: string,
  path: string,
  bundler: Bundler,
  options: Omit<TransformOptions, "host">,
): Promise<Transformed | undefined> {
  const { disk } = bundler;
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

  try {
    for (;;) {
      const result = transform(text, path, { importGraph: disk, ...options, host: { load } });
      if (questions.size === 0) return result;
      for (const [key, question] of questions) {
        // The bundler reports a failure when it comes to the import.
        const found = ((await bundler.resolve(...question).catch(() => "")) || "").replace(/\?.*/, "");
        const isScript = isAbsolute(found) && SCRIPT_EXTENSION.test(found);
        answers.set(key, isScript ? disk.read(canonicalPath(found)) : undefined);
      }
      questions.clear();
    }
  } finally {
    for (const other of consulted) if (!isInstalled(other)) bundler.watch?.(other);
  }
}
