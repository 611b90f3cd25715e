// Builds dist/ by running every step in scripts/build/, or the ones named on the command line.
import { readdirSync, rmSync } from "node:fs";

const steps = new URL("build/", import.meta.url);
const chosen = process.argv.slice(2).map((name) => `${name}.ts`);
if (chosen.length === 0) rmSync(new URL("../dist", import.meta.url), { recursive: true, force: true });

await Promise.all((chosen.length > 0 ? chosen : readdirSync(steps)).map((file) => import(new URL(file, steps).href)));
