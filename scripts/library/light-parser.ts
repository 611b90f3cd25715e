// Makes the parser of a bundle quick to load. test/runtime/package.test.ts holds it to the ordinary one.
import { readFile } from "node:fs/promises";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { Plugin } from "esbuild";
import { decisionsOfGrammar } from "./decisions.js";

const here = (file: string): string => fileURLToPath(new URL(file, import.meta.url));

/** Chevrotain's analysis and validation of grammars and patterns, and its syntax trees. None of them is run. */
const UNUSED =
  /chevrotain[\\/]lib[\\/]src[\\/](?:scan[\\/]reg_exp(?:_parser)?|parse[\\/]cst[\\/]\w+|parse[\\/]grammar[\\/](?:checks|follow|interpreter|lookahead|llk_lookahead|gast[\\/]\w+))\.js$|(?:regexp-to-ast|cst-dts-gen)[\\/]lib[\\/]src[\\/]api\.js$/;

const STAND_INS = `function idle() {}
function absent() { throw new Error("This part of Chevrotain is not in Linqua's bundle."); }`;

export const lightParser: Plugin = {
  name: "light-parser",
  setup(bundler) {
    const json = JSON.stringify(decisionsOfGrammar());
    const analysed = here("analysed-parser.ts");
    bundler.initialOptions.define = { ...bundler.initialOptions.define, DECISIONS_JSON: JSON.stringify(json) };
    bundler.onResolve({ filter: /^chevrotain$/ }, ({ importer }) =>
      importer === analysed ? undefined : { path: analysed, sideEffects: false },
    );
    bundler.onResolve({ filter: /^lodash-es$/ }, () => ({ path: here("lodash.ts"), sideEffects: false }));
    // The lexer fills a table for all 65,536 characters, which its safe mode never reads.
    bundler.onLoad({ filter: /chevrotain[\\/]lib[\\/]src[\\/]scan[\\/]lexer\.js$/ }, async ({ path }) => ({
      contents: (await readFile(path, "utf8")).replace("initCharCodeToOptimizedIndexMap();", ""),
    }));
    bundler.onLoad({ filter: /chevrotain[\\/].*gast_recorder\.js$/ }, () => ({
      contents: "export class GastRecorder { initGastRecorder() { this.RECORDING_PHASE = false; } }",
    }));
    bundler.onLoad({ filter: UNUSED }, async ({ path }) => {
      const names = Object.keys(await import(pathToFileURL(path).href));
      const exported = names.map((name) => `${name === "clearRegExpParserCache" ? "idle" : "absent"} as ${name}`);
      return { contents: `${STAND_INS}\nexport { ${exported.join(", ")} };` };
    });
  },
};
