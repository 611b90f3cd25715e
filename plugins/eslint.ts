// `linqua/eslint`: lets ESLint see into queries.
import manifest from "../package.json" with { type: "json" };
import { noMalformedQuery, usesNames } from "./eslint/rules.js";

export interface Plugin {
  readonly meta: { readonly name: string; readonly version: string };
  readonly rules: Readonly<Record<string, { create(context: any): Record<string, () => void> }>>;
  readonly configs: { readonly recommended: Config };
}

export interface Config {
  name: string;
  plugins: Record<string, Omit<Plugin, "configs">>;
  rules: Record<string, "error">;
}

const recommended: Config = {
  name: "linqua/recommended",
  plugins: {},
  rules: { "linqua/uses-names": "error", "linqua/no-malformed-query": "error" },
};

/**
 * Counts the names that queries use as used, and reports malformed queries.
 * @example
 * import linqua from "linqua/eslint";
 * export default [...tseslint.configs.recommended, linqua.configs.recommended];
 */
const linqua: Plugin = {
  meta: { name: "linqua", version: manifest.version },
  rules: { "uses-names": usesNames, "no-malformed-query": noMalformedQuery },
  configs: { recommended },
};
recommended.plugins.linqua = linqua;

export default linqua;
