import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";

const require = createRequire(import.meta.url);
const contributed = require("../../package.json").contributes.grammars;
const hostFiles = { "source.ts": "typescript", "source.tsx": "tsx", "source.js": "javascript", "source.js.jsx": "jsx" };
export const hosts = Object.keys(hostFiles);

await oniguruma.loadWASM(readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm")));

// Wired from the manifest, as VS Code does it.
const registry = new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  getInjections: (host) => contributed.filter((it) => it.injectTo.includes(host)).map((it) => it.scopeName),
  async loadGrammar(scope) {
    if (scope in hostFiles) return require(`tm-grammars/grammars/${hostFiles[scope]}.json`);
    const ours = contributed.find((it) => it.scopeName === scope);
    return ours && require(`../../${ours.path}`);
  },
});
const grammars = {};
for (const host of hosts) grammars[host] = await registry.loadGrammar(host);

export function tokenize(source, host = "source.ts") {
  const tokens = [];
  let state = textmate.INITIAL;
  let offset = 0;
  for (const line of source.split("\n")) {
    const result = grammars[host].tokenizeLine(line, state);
    for (const { startIndex, endIndex, scopes } of result.tokens) {
      tokens.push({ start: offset + startIndex, text: line.slice(startIndex, endIndex), scopes });
    }
    state = result.ruleStack;
    offset += line.length + 1;
  }
  return tokens;
}
