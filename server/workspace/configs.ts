import type { ProjectConfig } from "../../compiler/modules/tsconfig.js";

/** The texts to show TypeScript 7 in place of a project's config files, by path. */
export function translatedConfigs(_config: ProjectConfig): ReadonlyMap<string, string> {
  return new Map();
}
