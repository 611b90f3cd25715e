import { loaderFor, webpackRule } from "./bundlers/webpack-rule.js";
import type { Options } from "./options.js";

interface NextConfig {
  turbopack?: { rules?: Record<string, unknown> };
  webpack?: ((config: WebpackConfig, context: unknown) => WebpackConfig) | null;
}

interface WebpackConfig {
  module: { rules: unknown[] };
}

const SCRIPTS = "*.{js,jsx,mjs,cjs,ts,tsx,mts,cts}";
/** Turbopack tests this itself, so that few of the dependencies' files are sent to Node. */
const NAMES_LINQUA_OR_HAS_QUERY = /["']linqua[/"']|[\w$>)\]!]\s*`(?:\s|\/\/.*\n|\/\*[\s\S]*?\*\/)*from\s/;

/**
 * Compiles queries as Next.js builds, with Turbopack or webpack. `config` may also be a function or a promise.
 * @example
 * import { withLinqua } from "linqua/next";
 * export default withLinqua({ reactStrictMode: true });
 */
export function withLinqua<Config extends object>(config: Config = {} as Config, options: Options = {}): Config {
  if (typeof config === "function")
    return (async (...args: unknown[]) => withLinqua(await Reflect.apply(config, undefined, args), options)) as Config;
  if (config instanceof Promise) return config.then((settled) => withLinqua(settled, options)) as Config;

  const { turbopack, webpack } = config as NextConfig;
  const rule = {
    condition: { any: [{ not: "foreign" }, { content: NAMES_LINQUA_OR_HAS_QUERY }] },
    loaders: [loaderFor(options)],
  };
  const own = [turbopack?.rules?.[SCRIPTS] ?? []].flat();
  return {
    ...config,
    turbopack: { ...turbopack, rules: { ...turbopack?.rules, [SCRIPTS]: [...own, rule] } },
    webpack(given: WebpackConfig, context: unknown): WebpackConfig {
      const result = webpack ? webpack(given, context) : given;
      result.module.rules.push(webpackRule(options));
      return result;
    },
  };
}
