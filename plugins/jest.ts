// `linqua/jest`: compiles a file's queries, then hands the file to the transformer that the project already has.
import { createHash } from "node:crypto";
import type { ModuleHost } from "../compiler/source/exports.js";
import manifest from "../package.json" with { type: "json" };
import { hostFor } from "./jest/module-names.js";
import { loadTransformer, type JestOptions, type Output, type Transformer } from "./jest/transformer.js";
import { throughTsJest } from "./jest/ts-jest.js";
import { isDebugging } from "./node-options.js";
import { recent } from "./recent.js";
import { mayNeedTransform, transform, type Transformed } from "./transform.js";
import { faultsOf } from "./transform/faults.js";
import { chainMaps, withInlineMap, withoutInlineMap } from "./transform/inline-map.js";
import { unchecked } from "./transform/unchecked.js";

export interface TransformerConfig {
  /** The transformer that runs next, alone or with its options: `["ts-jest", { useESM: true }]`. By default, `babel-jest`. */
  readonly transformer?: string | readonly [name: string, options: object];
}

/**
 * Called by Jest.
 * @example
 * export default { transform: { "\\.ts$": ["linqua/jest", { transformer: "ts-jest" }] } };
 */
export function createTransformer({ transformer = "babel-jest", ...rest }: TransformerConfig = {}): object {
  const [name, given] = typeof transformer === "string" ? [transformer, {}] : transformer;
  const transformerConfig = { ...rest, ...given };
  const isTsJest = name.includes("ts-jest");
  let importGraph: (() => ModuleHost) | undefined;
  let loaded: Transformer | undefined;
  const next = ({ config }: JestOptions): Transformer => (loaded ??= loadTransformer(name, transformerConfig, config));
  // Jest itself adds the counters for coverage, after the maps are joined.
  const forNext = (options: JestOptions): JestOptions => ({ ...options, transformerConfig, instrument: false });

  const compile = (text: string, path: string, options: JestOptions): Transformed | undefined => {
    if (!mayNeedTransform(text)) return undefined;
    const coverage = options.instrument || options.config.collectCoverage;
    // Babel's helper for `import *` has branches, which would count as the user's.
    const format = coverage && !options.supportsStaticESM ? "commonjs" : undefined;
    const debug = isDebugging && !coverage;
    importGraph ??= recent(() => hostFor(options.config));
    const hosts = { host: hostFor(options.config), importGraph: importGraph() };
    try {
      const result = transform(text, path, { ...hosts, format, debug, coverage });
      return result && isTsJest ? unchecked(result) : result;
    } catch (error) {
      if (!faultsOf(error)) throw error;
      // Under a `SyntaxError`, Jest prints a page of advice about its own setup.
      throw Object.assign(new Error((error as Error).message), { stack: "" });
    }
  };

  return {
    canInstrument: false,

    // The compiled code is part of the key, since another file can decide whether a tag is Linqua's.
    getCacheKey(text: string, path: string, options: JestOptions): string {
      const compiled = compile(text, path, options)?.code;
      const nextKey = next(options).getCacheKey?.(text, path, forNext(options));
      const parts = [manifest.version, nextKey, text, path, compiled, options.instrument, options.configString];
      return createHash("sha256").update(JSON.stringify(parts)).digest("hex").slice(0, 32);
    },

    process(text: string, path: string, options: JestOptions): Output {
      const compiled = compile(text, path, options);
      const run = (code: string): Output => next(options).process(code, path, forNext(options));
      if (!compiled) return run(text);
      const output = isTsJest ? throughTsJest(run, text, compiled.code) : run(compiled.code);
      const { code, map: inline } = withoutInlineMap(output.code);
      const later = output.map ?? inline;
      if (!later) return { code };
      const map = { ...chainMaps(later, compiled.map), sources: [path] };
      return { code: withInlineMap(code, map), map };
    },
  };
}

const linqua: { createTransformer: typeof createTransformer } = { createTransformer };
export default linqua;
