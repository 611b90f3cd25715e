// The tsserver plugin, and the package's `main`. They lie directly in dist/, to find the declarations from there.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { lightParser } from "../library/light-parser.js";
import { AS_COMMONJS, FOR_NODE, root } from "../library/bundling.js";
import { vendoredOnUse } from "../library/vendor.js";

await build({
  ...FOR_NODE,
  ...AS_COMMONJS,
  entryPoints: { tsserver: "tsserver/index.ts", "tsserver-translator": "tsserver/translator.ts" },
  outdir: "dist",
  outExtension: { ".js": ".cjs" },
  plugins: [lightParser, vendoredOnUse],
});

writeFileSync(
  join(root, "dist/main.cjs"),
  `// Only a tool that ignores "exports" comes here. tsserver is one, and calls this as its plugin. Others want the library.
"use strict";
const plugin = (modules) => require("./tsserver.cjs").default(modules);
module.exports = new Proxy(plugin, { get: (_, name) => plugin[name] ?? require("./index.cjs")[name] });
`,
);
