// Packs the extension from a built dist/. It is staged elsewhere, so that no engine is ever left in dist/.
import { execSync } from "node:child_process";
import { chmodSync, cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { createVSIX, listFiles, PackageManager } from "@vscode/vsce";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const manifest = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
export const hostTarget = `${process.platform}-${process.arch}`;

const TARGETS = ["win32-x64", "win32-arm64", "darwin-x64", "darwin-arm64", "linux-x64", "linux-arm64"];
const BUILT = [
  "dist/extension.cjs",
  "dist/server.cjs",
  "dist/tsserver.cjs",
  "dist/vendor-typescript.cjs",
  "dist/types",
  "dist/THIRD-PARTY-NOTICES.txt",
];

export async function packExtension(target: string, packagePath: string): Promise<void> {
  if (!TARGETS.includes(target)) throw new Error(`'${target}' is not a target. Choose from ${TARGETS.join(", ")}.`);
  if (process.platform === "win32" && !target.startsWith("win32")) {
    throw new Error(`Windows cannot mark the engine as executable. Pack ${target} on Linux or macOS.`);
  }
  const missing = BUILT.find((path) => !existsSync(join(root, path)));
  if (missing) throw new Error(`${missing} is missing. Run 'npm run build' first.`);

  const scratch = mkdtempSync(join(tmpdir(), "linqua-vsix-"));
  try {
    const stage = join(scratch, "extension");
    await stageFiles(stage);
    stageEngine(enginePackage(target, scratch), join(stage, "dist/engine"), target);
    await createVSIX({
      cwd: stage,
      packagePath,
      target,
      dependencies: true,
      allowMissingRepository: true,
      rewriteRelativeLinks: "repository" in manifest,
    });
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

async function stageFiles(stage: string): Promise<void> {
  const files = await listFiles({ cwd: root, packageManager: PackageManager.None });
  for (const file of [...files, ".vscodeignore"]) {
    if (!file.startsWith("dist/engine/")) cpSync(join(root, file), join(stage, file));
  }
  const npmOnly = ["bin", "scripts", "devDependencies", "peerDependencies", "peerDependenciesMeta", "overrides"];
  const own = { main: "./dist/extension.cjs", dependencies: stagePlugin(stage) };
  const kept = Object.entries(manifest).filter(([key]) => !npmOnly.includes(key));
  writeFileSync(join(stage, "package.json"), JSON.stringify({ ...Object.fromEntries(kept), ...own }, null, 2));
}

/** tsserver looks for a plugin only in node_modules, and only a dependency is packed from there. */
function stagePlugin(stage: string): Record<string, string> {
  const [{ name }] = manifest.contributes.typescriptServerPlugins;
  const folder = join(stage, "node_modules", name);
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "package.json"), JSON.stringify({ name, version: manifest.version }));
  writeFileSync(join(folder, "index.js"), 'module.exports = require("../../dist/tsserver.cjs").default;\n');
  return { [name]: manifest.version };
}

/** The folder of TypeScript's binary package for a platform, fetched unless it is the installed one. */
function enginePackage(target: string, scratch: string): string {
  const name = `@typescript/typescript-${target}`;
  const installed = join(root, "node_modules", name);
  if (existsSync(installed)) return installed;

  const { version } = JSON.parse(readFileSync(join(root, "node_modules/typescript/package.json"), "utf8"));
  writeFileSync(join(scratch, "package.json"), JSON.stringify({ dependencies: { [name]: version } }));
  // --force lets npm install a package that is meant for another platform.
  execSync("npm install --prefix . --force --ignore-scripts --no-audit --no-fund --loglevel=error", {
    cwd: scratch,
    stdio: "inherit",
  });
  return join(scratch, "node_modules", name);
}

function stageEngine(source: string, engine: string, target: string): void {
  cpSync(join(source, "lib"), engine, { recursive: true });
  for (const notice of ["LICENSE", "NOTICE.txt"]) cpSync(join(source, notice), join(engine, notice));
  chmodSync(join(engine, target.startsWith("win32") ? "tsc.exe" : "tsc"), 0o755);
}
