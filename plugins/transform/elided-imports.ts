// Some plugins, such as @rollup/plugin-typescript, compile a file as they load it, before any transform. TypeScript
// has then dropped the imports that only queries use.
import type { SourceFile } from "../../compiler/source/source-file.js";
import type { Template } from "../../compiler/templates.js";

/** Statements that import again what `written` imported, `loaded` does not, and a query names. */
export function elidedImports(written: SourceFile, loaded: SourceFile, templates: readonly Template[]): string {
  const named = new Set(templates.flatMap(({ query }) => query.scopes.outsideNames.map(({ name }) => name)));
  const kept = new Set(loaded.links.aliases.filter(({ topLevel }) => topLevel).map(({ name }) => name));
  return written.links.aliases
    .flatMap(({ name, topLevel, reference: { root, path } }) => {
      if (!topLevel || !("module" in root) || !named.has(name) || kept.has(name)) return [];
      const binding = path.length === 0 ? `* as ${name}` : `{ ${JSON.stringify(path[0])} as ${name} }`;
      return `import ${binding} from ${JSON.stringify(root.module)};`;
    })
    .join("");
}
