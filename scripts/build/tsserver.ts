// The tsserver plugin, and the package's `main`. They lie directly in dist/, to find the declarations from there.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const root = fileURLToPath(new URL("../..", import.meta.url));

await build({
  absWorkingDir: root,
  entryPoints: { tsserver: "tsserver/index.ts", "tsserver-translator": "tsserver/translator.ts" },
  outdir: "dist",
  outExtension: { ".js": ".cjs" },
  bundle: true,
  format: "cjs",
  platform: "node",
  target: "node20",
  mainFields: ["module", "main"],
  define: { "import.meta.url": "moduleUrl" },
  banner: { js: '"use strict";\nconst moduleUrl = require("node:url").pathToFileURL(__filename).href;' },
});

writeFileSync(
  join(root, "dist/main.cjs"),
  `// Only a tool that ignores "exports" comes here. tsserver is one, and calls this as its plugin. Others want the library.
"use strict";
const plugin = (modules) => require("./tsserver.cjs").default(modules);
module.exports = new Proxy(plugin, { get: (_, name) => plugin[name] ?? require("./index.cjs")[name] });
`,
);
