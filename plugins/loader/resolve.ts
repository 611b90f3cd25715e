// The specifiers that TypeScript understands and Node does not.
import { dirname, extname, isAbsolute, join, resolve } from "node:path";
import { isFile, isInstalled } from "../../compiler/modules/paths.js";
import { isDeclarationFile } from "../../compiler/source/dialect.js";
import { configOf, host } from "./project.js";

/** The files that Node cannot run as they are. */
export const NEEDS_STRIPPING = /\.(?:[cm]?ts|[jt]sx)$/;

/** The file to load in place of the one that Node would, if there is one. */
export function preferredFile(specifier: string, importer: string): string | undefined {
  if (isInstalled(importer)) return undefined;
  const isPath = /^\.\.?(?:\/|$)/.test(specifier) || isAbsolute(specifier);
  if (!isPath) {
    const config = specifier.includes(":") ? undefined : configOf(importer);
    // An alias into node_modules is there for the types. Which file of a package runs is for Node to say.
    const targets = (config ? host.resolver.aliasTargets(specifier, config) : []).filter(
      (target) => !isInstalled(target),
    );
    return targets.map(sourceAt).find(Boolean);
  }
  // A .js file beside a .ts file is its stale output, but only TypeScript's imports take it so.
  const source = NEEDS_STRIPPING.test(importer) ? sourceAt(resolve(dirname(importer), specifier)) : undefined;
  return source && NEEDS_STRIPPING.test(source) ? source : undefined;
}

/** The file to load where Node finds none. */
export function fallbackFile(specifier: string, importer: string): string | undefined {
  if (isInstalled(importer) && !NEEDS_STRIPPING.test(importer)) return undefined;
  const found = runnable(host.resolver.resolve(specifier, importer));
  // Between JavaScript files, Node's rules stand.
  return found && (NEEDS_STRIPPING.test(found) || NEEDS_STRIPPING.test(importer)) ? found : undefined;
}

function sourceAt(target: string): string | undefined {
  if (!/^\.[cm]?jsx?$/.test(extname(target)) && isFile(target)) return target;
  return runnable(host.resolver.resolve(target, join(target, "..", "importer")));
}

/** The code that a declaration file describes. */
function runnable(path: string | undefined): string | undefined {
  if (path === undefined || !isDeclarationFile(path)) return path;
  return [path.replace(/\.d\.([cm]?)ts$/, ".$1js")].find((code) => code !== path && isFile(code));
}
