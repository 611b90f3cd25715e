// The packages that the server, the command line and the tsserver plugin load on first use.
import { build } from "esbuild";
import { AS_COMMONJS, FOR_NODE, root } from "../library/bundling.js";
import { reexport, VENDORED } from "../library/vendor.js";

await Promise.all(
  Object.entries(VENDORED).map(([file, modules]) => {
    const exports = Object.entries(modules).map(([specifier, names]) => reexport(names, specifier));
    return build({
      ...FOR_NODE,
      ...AS_COMMONJS,
      stdin: { contents: exports.join(""), resolveDir: root },
      outfile: `dist/${file}`,
    });
  }),
);
