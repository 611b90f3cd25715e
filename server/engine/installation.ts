// Where this copy of Linqua keeps TypeScript's binary and its own declarations. Both bundles lie directly in dist/.
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { isFile } from "../../compiler/modules/paths.js";

const dist = dirname(fileURLToPath(import.meta.url));

export const BUNDLED_DECLARATIONS = join(dist, "types", "runtime");

/** Why there are no types, in words for the user. */
export class TypesUnavailable extends Error {}

/** The extension carries a binary; the npm package has one as a dependency. Neither is the workspace's own. */
export function findEngine(): string {
  const name = process.platform === "win32" ? "tsc.exe" : "tsc";
  const carried = join(dist, "engine", name);
  if (isFile(carried)) return carried;
  const platformPackage = `@typescript/typescript-${process.platform}-${process.arch}`;
  try {
    const typescript = createRequire(import.meta.url).resolve("typescript/package.json");
    return join(dirname(createRequire(typescript).resolve(`${platformPackage}/package.json`)), "lib", name);
  } catch {
    throw new TypesUnavailable(
      `TypeScript's compiler for this platform, ${platformPackage}, is not installed. Install Linqua again, with its optional dependencies.`,
    );
  }
}
