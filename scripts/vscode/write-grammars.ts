import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { format, resolveConfig } from "prettier";
import { grammars } from "../../syntaxes/source/grammars.js";

for (const [name, grammar] of Object.entries(grammars)) {
  const filepath = fileURLToPath(new URL(`../../syntaxes/${name}`, import.meta.url));
  writeFileSync(filepath, await format(JSON.stringify(grammar), { ...(await resolveConfig(filepath)), filepath }));
}
