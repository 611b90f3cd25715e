import { transformSync } from "esbuild";
import { expect } from "vitest";
import { desugarText } from "../../compiler/desugar.js";
import { transform } from "../../plugins/transform.js";
import * as compiled from "../../runtime/compiled.js";
import * as library from "../../runtime/index.js";

const MODULES = { linqua: library, "linqua/compiled": compiled };

export function load(text: string) {
  const module = { exports: {} };
  const { code } = transformSync(text, { loader: "ts", format: "cjs" });
  new Function("module", "require", code)(module, (name) => MODULES[name]);
  return module.exports.default;
}

/** The query as a function of `a`, `b`, `k` and `f`, by each way of running it. */
export function backEnds(tag: string, query: string) {
  const text = `import { linq } from "linqua";\nexport default (a, b, k, f) => ${tag}\`${query}\`;\n`;
  const [plugin, chain] = [transform(text, "query.ts").code, desugarText(text, "query.ts")];
  for (const code of [plugin, chain]) expect(code).not.toContain(`${tag}\``);
  return { tag: load(text), plugin: load(plugin), chain: load(chain) };
}
