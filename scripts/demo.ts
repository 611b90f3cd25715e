// npm run demo: a typo caught, a query desugared, and its result.
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));

function show(title: string, args: readonly string[], expectedStatus: number): void {
  console.log(`\n# ${title}\n$ linqua ${args.join(" ")}\n`);
  const { status } = spawnSync(process.execPath, ["dist/cli.js", ...args], { cwd: root, stdio: "inherit" });
  if (status === expectedStatus) return;
  console.error(`The command exited with ${status}, where the demo expects ${expectedStatus}.`);
  process.exit(1);
}

show("A typo inside a query is caught", ["check", "-p", "examples/shop"], 1);
show("A query is desugared to method syntax", ["desugar", "examples/shop/report.ts"], 0);
show("The query runs", ["run", "examples/shop/report.ts"], 0);
