// `linqua/files` and `linqua/xml`, each with its parser. They import the main entry, so their queries are the user's own.
import { build, type Plugin } from "esbuild";
import { root } from "../library/bundling.js";

function mainEntry(path: string): Plugin {
  return {
    name: "main-entry",
    setup(bundler) {
      bundler.onResolve({ filter: /\/runtime\// }, (wanted) =>
        wanted.path.endsWith("/runtime/index.js")
          ? { path, external: true }
          : { errors: [{ text: "Import runtime/index.js, or a second copy of the library is bundled." }] },
      );
    },
  };
}

await Promise.all(
  (["files", "xml"] as const).flatMap((entry) =>
    (["js", "cjs"] as const).map((extension) =>
      build({
        absWorkingDir: root,
        entryPoints: [`${entry}/index.ts`],
        outfile: `dist/${entry}.${extension}`,
        bundle: true,
        format: extension === "js" ? "esm" : "cjs",
        // A neutral build fails on an import of Node's modules, which keeps `linqua/xml` fit for a browser.
        platform: entry === "xml" && extension === "js" ? "neutral" : "node",
        mainFields: ["module", "main"],
        target: "es2022",
        plugins: [mainEntry(`./index.${extension}`)],
      }),
    ),
  ),
);
