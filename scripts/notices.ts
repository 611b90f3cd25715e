// Writes the licences of the packages that were bundled into dist/, which their terms ask to travel with them.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const dist = join(root, "dist");

/** esbuild heads each module of a bundle with its path. */
function bundledPackages(bundle: string): string[] {
  const heads = readFileSync(join(dist, bundle), "utf8").matchAll(/^\s*\/\/ (\S*node_modules\/(?:@[^/]+\/)?[^/]+)\//gm);
  return Array.from(heads, (head) => head[1]!);
}

function notice(folder: string): string {
  const read = (file: string): string => readFileSync(join(root, folder, file), "utf8").trim();
  const { name, version, license } = JSON.parse(read("package.json"));
  const texts = readdirSync(join(root, folder)).filter((file) => /^(licen[cs]e|notice)/i.test(file));
  return [`${name} ${version} (${license})`, ...texts.map(read)].join("\n\n");
}

const bundles = readdirSync(dist, { recursive: true, encoding: "utf8" }).filter((file) => /\.c?js$/.test(file));
const notices = new Set(Array.from(new Set(bundles.flatMap(bundledPackages)), notice));
writeFileSync(
  join(dist, "THIRD-PARTY-NOTICES.txt"),
  ["Linqua's bundles hold code from these packages.", ...[...notices].sort()].join(`\n\n${"-".repeat(80)}\n\n`) + "\n",
);
