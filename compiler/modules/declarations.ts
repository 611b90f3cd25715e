// Which declarations a file's queries are checked against.
//
// They must be the installed package's, or a query's type would not be the `Query` that the user imports. But the
// chains are printed for this release's checking.d.ts, so that one file takes the place of an older package's.
import { dirname, join } from "node:path";
import manifest from "../../package.json" with { type: "json" };
import { PACKAGE } from "../source/exports.js";
import { readText } from "./encoding.js";
import { isFile } from "./paths.js";
import type { ModuleResolver } from "./resolver.js";

export interface Declarations {
  /** The folder that has the declarations of `runtime/`. */
  readonly folder: string;
  /** Whether that is the installed package's. */
  readonly isInstalled: boolean;
  /** The version of the installed package, if there is one. */
  readonly version?: string;
  /** A file of the installed package, and the text that TypeScript must be shown in its place. */
  readonly replaced?: { readonly path: string; readonly text: string };
}

const CHECKING = "checking.d.ts";
const TYPE_IMPORT = /^import type \{([^}]*)\} from "(\.[^"]*)\.js";/gm;

/** Remembers its answers, so make a new one after an install. */
export class DeclarationFinder {
  private readonly byPackage = new Map<string, Declarations>();

  /** `carried` is the folder of this release's own declarations. */
  constructor(private readonly carried: string) {}

  /** For the file that imports the package. */
  find(importer: string, resolver: ModuleResolver): Declarations {
    const installed = resolver.findPackage(PACKAGE, dirname(importer));
    if (!installed) return { folder: this.carried, isInstalled: false };
    if (!this.byPackage.has(installed.folder)) {
      const { version } = installed.manifest;
      const folder = join(installed.folder, "dist", "types", "runtime");
      this.byPackage.set(installed.folder, this.read(folder, typeof version === "string" ? version : undefined));
    }
    return this.byPackage.get(installed.folder)!;
  }

  private read(folder: string, version: string | undefined): Declarations {
    if (!isFile(join(folder, "query.d.ts"))) return { folder: this.carried, isInstalled: false, version };
    const path = join(folder, CHECKING);
    const own = readText(join(this.carried, CHECKING));
    // A later release's declarations only add to these.
    if (own === undefined || own === readText(path) || (version && isOlder(manifest.version, version)))
      return { folder, isInstalled: true, version };
    const text = own.replace(TYPE_IMPORT, (_, names: string, module: string) => {
      const installed = readText(join(folder, `${module}.d.ts`)) ?? "";
      const imports = names.split(",").flatMap((entry) => {
        const name = /\w+/.exec(entry)?.[0];
        const isThere = new RegExp(`^export (?:declare )?(?:abstract )?\\w+ ${name}\\b`, "m").test(installed);
        const from = isThere ? module : join(this.carried, module).replaceAll("\\", "/");
        return name ? `import type { ${entry} } from ${JSON.stringify(`${from}.js`)};` : [];
      });
      return imports.join(" ");
    });
    return { folder, isInstalled: true, version, replaced: { path, text } };
  }
}

/** A prerelease counts as its release. */
export function isOlder(version: string, other: string): boolean {
  const [mine, theirs] = [version, other].map((it) => it.split(".", 3).map((part) => Number.parseInt(part)));
  const differences = mine!.map((part, index) => part - theirs![index]!);
  return (differences.find((difference) => difference !== 0) ?? 0) < 0;
}
