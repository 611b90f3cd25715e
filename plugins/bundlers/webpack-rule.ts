import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import type { RuleSetRule } from "webpack";
import { SCRIPT_EXTENSION } from "../../compiler/source/dialect.js";
import type { Options } from "../options.js";
import { filterOf } from "./filter.js";

/** A loader's options must be JSON for Turbopack, so a regular expression travels as its source and flags. */
type Patterns = (string | [source: string, flags: string])[];

export interface LoaderOptions {
  include: Patterns;
  exclude: Patterns;
  debug?: boolean;
}

export function loaderFor({ include = [], exclude = [], debug }: Options): { loader: string; options: LoaderOptions } {
  const asJson = (patterns: typeof include): Patterns =>
    [patterns].flat().map((pattern) => (typeof pattern === "string" ? pattern : [pattern.source, pattern.flags]));
  const folder = dirname(createRequire(import.meta.url).resolve("linqua/package.json"));
  return {
    loader: join(folder, "dist/plugins/webpack-loader.cjs"),
    options: { include: asJson(include), exclude: asJson(exclude), ...(debug === undefined ? {} : { debug }) },
  };
}

export function loaderFilter({ include, exclude }: LoaderOptions): (path: string) => boolean {
  const fromJson = (patterns: Patterns): (string | RegExp)[] =>
    patterns.map((pattern) => (typeof pattern === "string" ? pattern : new RegExp(...pattern)));
  return filterOf({ include: fromJson(include), exclude: fromJson(exclude) });
}

/** The last rule's loader runs first, before TypeScript is stripped of the imports that only queries use. */
export function webpackRule(options: Options): RuleSetRule {
  // Only scripts: even a loader that does nothing changes how other plugins treat a file, such as an HTML template.
  return { enforce: "pre", test: SCRIPT_EXTENSION, use: [loaderFor(options)] };
}
