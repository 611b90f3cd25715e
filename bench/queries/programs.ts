// Each measurement is a bundle that plain Node runs, so that no loader's helpers are in the timed code.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build, type Plugin } from "esbuild";

/** Lasts as long as the process. */
export const folder = mkdtempSync(join(tmpdir(), "linqua-bench-"));
process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
let count = 0;

/** Packages are loaded as their users load them, Linqua from dist/. */
const installedPackages: Plugin = {
  name: "installed-packages",
  setup(bundler) {
    bundler.onResolve({ filter: /^[\w@]/ }, ({ path }) => ({ path: import.meta.resolve(path), external: true }));
  },
};

/** Bundles a program, and returns its path. */
export async function program(source: string, plugins: Plugin[] = []): Promise<string> {
  const outfile = join(folder, `${count++}.mjs`);
  await build({
    stdin: { contents: source, resolveDir: fileURLToPath(new URL(".", import.meta.url)) },
    outfile,
    bundle: true,
    format: "esm",
    platform: "node",
    plugins: [...plugins, installedPackages],
  });
  return outfile;
}
