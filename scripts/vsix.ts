// npm run vsix [-- --target PLATFORM-ARCH] [--out FILE]
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { hostTarget, manifest, packExtension } from "./vscode/package.js";

try {
  const { target = hostTarget, out } = parseArgs({
    options: { target: { type: "string" }, out: { type: "string" } },
  }).values;
  await packExtension(target, resolve(out ?? `linqua-${target}-${manifest.version}.vsix`));
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
}
