// The part of Jest's interface for transformers that Linqua uses.
import { createRequire } from "node:module";
import { join } from "node:path";

export interface JestConfig {
  readonly rootDir: string;
  readonly collectCoverage?: boolean;
  readonly moduleNameMapper?: readonly (readonly [pattern: string, targets: string | readonly string[]])[];
}

export interface JestOptions {
  readonly config: JestConfig;
  readonly configString: string;
  readonly instrument: boolean;
  readonly supportsStaticESM: boolean;
  readonly transformerConfig: unknown;
}

export interface Output {
  readonly code: string;
  readonly map?: string | object | null;
}

export interface Transformer {
  getCacheKey?(text: string, path: string, options: JestOptions): string;
  process(text: string, path: string, options: JestOptions): Output;
}

export function loadTransformer(name: string, options: object, { rootDir }: JestConfig): Transformer {
  const require = createRequire(join(rootDir, "package.json"));
  let path: string;
  try {
    path = require.resolve(name.replace("<rootDir>", () => rootDir));
  } catch (cause) {
    throw new Error(`linqua/jest cannot find the transformer '${name}' from ${rootDir}. Install it.`, { cause });
  }
  const exported = require(path);
  const module = exported.default ?? exported;
  const transformer = module.createTransformer?.(options) ?? module;
  if (typeof transformer.process !== "function")
    throw new Error(`'${name}' is no transformer that linqua/jest can run: it has no synchronous 'process'.`);
  return transformer;
}
