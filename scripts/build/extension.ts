// The extension, with the process that runs a query and the page that shows its rows.
import { build, type BuildOptions } from "esbuild";
import { root } from "../library/bundling.js";

const common: BuildOptions = { absWorkingDir: root, bundle: true };
const forNode: BuildOptions = { ...common, platform: "node", target: "node20" };

await Promise.all([
  build({
    ...forNode,
    entryPoints: ["client/extension.ts"],
    outfile: "dist/extension.cjs",
    format: "cjs",
    external: ["vscode"],
  }),
  build({ ...forNode, entryPoints: ["preview/runner.ts"], outfile: "dist/preview/runner.mjs", format: "esm" }),
  build({ ...common, entryPoints: ["preview/grid/main.ts"], outfile: "dist/preview/grid.js" }),
  build({ ...common, entryPoints: ["preview/grid/grid.css"], outfile: "dist/preview/grid.css" }),
]);
