import { execFileSync } from "node:child_process";
import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { folder } from "./programs.js";

const root = fileURLToPath(new URL("../..", import.meta.url));
const COMMIT_OF_0_1_0 = "b573761";

/** Builds the library of 0.1.0 from the repository's history, and returns the URL of its main entry. */
export function buildFirstRelease(): string {
  const checkout = join(folder, "0.1.0");
  const archive = `${checkout}.tar`;
  mkdirSync(checkout);
  try {
    execFileSync("git", ["archive", "--output", archive, COMMIT_OF_0_1_0], { cwd: root, stdio: "pipe" });
  } catch (cause) {
    throw new Error(`The benchmark needs a clone that has 0.1.0's commit, ${COMMIT_OF_0_1_0}.`, { cause });
  }
  execFileSync("tar", ["-xf", archive, "-C", checkout]);
  symlinkSync(join(root, "node_modules"), join(checkout, "node_modules"), "junction");
  execFileSync(process.execPath, ["--import", "tsx", "scripts/build.ts", "library"], { cwd: checkout });
  return pathToFileURL(join(checkout, "dist/index.js")).href;
}
