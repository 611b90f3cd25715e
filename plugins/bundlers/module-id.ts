// What the id of a Rollup or Vite module says of its code.
import { extname, isAbsolute, resolve } from "node:path";
import { COMPONENT_EXTENSION } from "../../compiler/source/components.js";
import { SCRIPT_EXTENSION } from "../../compiler/source/dialect.js";

export interface ScriptModule {
  /** The file that it is, or comes from. Its extension gives the syntax, and its folder is where imports count from. */
  readonly path: string;
  /** Whether the file at `path` is this script and nothing else. */
  readonly isFile: boolean;
}

/** Undefined if the module is no script, such as a style sheet or JSON. */
export function scriptOf(id: string): ScriptModule | undefined {
  const [name = "", query = ""] = id.replace("\0", "").split("?");
  const isVirtual = id.startsWith("\0") || !isAbsolute(name) || /^\/(?:@|virtual:)/.test(name);
  const path = isAbsolute(name) ? name : resolve(name);
  if (SCRIPT_EXTENSION.test(name)) return { path, isFile: !isVirtual };
  // With a query, it is a part that the framework's plugin has cut from the component, after it was compiled here.
  if (COMPONENT_EXTENSION.test(name))
    return /(?:^|&)(?:vue|svelte|raw|url)\b/.test(query) ? undefined : { path, isFile: false };
  // A page's inline script, as `index.html?html-proxy&index=0.js`.
  if (/\bhtml-proxy\b.*\.js$/.test(query)) return { path, isFile: false };
  const isData = /^\.(?:css|less|s[ac]ss|styl|json5?|html|svg|md|txt)$/.test(extname(name));
  return isVirtual && !isData ? { path, isFile: false } : undefined;
}
