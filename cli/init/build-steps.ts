// The plugin or loader for each tool that the project has.
import { addBunPreload } from "./bun.js";
import { ConfigScript, findProperty, mentions } from "./config-script.js";
import { addJestTransform } from "./jest.js";
import { Unsafe, withJsonValue, type Plan } from "./plan.js";

const PURPOSE = "compile queries";

/** Each step says whether the project has its tool. */
export function addBuildSteps(plan: Plan): void {
  const found = [next, vite, otherBundlers, addJestTransform, tsx, addBunPreload].map((step) => step(plan));
  if (!found.includes(true) && !Object.values(plan.scripts).some((script) => /linqua(?: run|\/register)/.test(script)))
    plan.advise(
      "No bundler, framework or test runner that Linqua knows was found. For bare names, run a file in one of these ways:",
      "npx linqua run main.ts\nnode --import linqua/register main.ts",
    );
}

function next(plan: Plan): boolean {
  const [name = plan.dependsOn("next") ? "next.config.mjs" : undefined] = plan.configs("next.config");
  if (!name) return false;
  const lines = (config: string): string =>
    `import { withLinqua } from "linqua/next";\n\nexport default withLinqua(${config});`;
  plan.edit(name, PURPOSE, lines("config"), (text) => {
    if (text === undefined) return `${lines("{}")}\n`;
    if (mentions(name, text, "linqua/next")) return text;
    const script = new ConfigScript(name, text);
    if (script.exported.type.endsWith("Declaration")) throw new Unsafe("it exports a declaration");
    script.addImport("{ withLinqua }", "linqua/next");
    script.wrap(script.exported, "withLinqua(", ")");
    return script.result;
  });
  return true;
}

function vite(plan: Plan): boolean {
  const names = ["vite.config", "vitest.config"].flatMap((stem) => plan.configs(stem));
  const host = ["nuxt", "astro"].find((framework) => plan.configs(`${framework}.config`).length > 0);
  if (host)
    plan.advise(
      `To ${PURPOSE}, add to ${plan.configs(`${host}.config`)[0]}:`,
      `${importOf("vite")}\n\nvite: { plugins: [linqua()] },`,
    );
  else if (names.length === 0 && plan.dependsOn("vite")) names.push("vite.config.mjs");
  else if (names.length === 0 && plan.dependsOn("vitest")) names.push("vitest.config.mjs");
  for (const name of names) addPlugin(plan, name, "vite");
  return names.length > 0 || host !== undefined;
}

function otherBundlers(plan: Plan): boolean {
  const configs = ["webpack", "rollup"].flatMap((tool) =>
    plan.configs(`${tool}.config`).map((name) => [name, tool] as const),
  );
  for (const [name, tool] of configs) addPlugin(plan, name, tool);
  if (configs.length > 0 || !plan.dependsOn("esbuild")) return configs.length > 0;
  plan.advise(
    `esbuild has no config file. To ${PURPOSE}, give its 'build' the plugin:`,
    `${importOf("esbuild")}\n\nplugins: [linqua()],`,
  );
  return true;
}

const importOf = (tool: string): string => `import linqua from "linqua/${tool}";`;

function addPlugin(plan: Plan, name: string, tool: string): void {
  plan.edit(name, PURPOSE, `${importOf(tool)}\n\nplugins: [linqua()],`, (text) => {
    if (text === undefined) return `${importOf(tool)}\n\nexport default { plugins: [linqua()] };\n`;
    if (lacksPluginInProjects(name, text))
      plan.advise(
        `The 'projects' of ${name} do not inherit its plugins. To ${PURPOSE}, give each 'extends: true', or:`,
        "plugins: [linqua()],",
      );
    // A Vitest config that merges Vite's has its plugins.
    if (mentions(name, text, `linqua/${tool}`) || (/["']\.\/vite\.config\b/.test(text) && text.includes("mergeConfig")))
      return text;
    const script = new ConfigScript(name, text);
    const value = script.valueOf(script.exported);
    script.addImport("linqua", `linqua/${tool}`);
    for (const config of (value.type === "ArrayExpression" ? value.elements : [value]).map((it) =>
      script.objectOf(it),
    )) {
      const plugins = script.property(config, "plugins");
      const list = plugins && script.valueOf(plugins);
      if (!list) script.prepend(config, "plugins: [linqua()]");
      else if (list.type === "ArrayExpression") script.prepend(list, "linqua()");
      else throw new Unsafe("its list of plugins is computed");
    }
    return script.result;
  });
}

function lacksPluginInProjects(name: string, text: string): boolean {
  const projects = findProperty(name, text, "projects", "test") ?? findProperty(name, text, "workspace", "test");
  return projects !== undefined && !/\bextends: *true\b|\blinqua\(/.test(projects);
}

/** tsx as a command, after any variables, or as Node's loader. */
const TSX = /((?:^|[;&|])\s*(?:(?:\w+=\S*|npx|cross-env)\s+)*tsx(?:\s+watch)?|--import[ =]tsx)(?=\s)/g;

function tsx(plan: Plan): boolean {
  const scripts = Object.entries(plan.scripts).filter(([, command]) => command.search(TSX) >= 0);
  for (const [name, command] of scripts) {
    if (command.includes("linqua/register")) continue;
    const changed = command.replace(TSX, "$1 --import linqua/register");
    plan.edit("package.json", `${PURPOSE} under tsx`, changed, (text) =>
      withJsonValue(text!, ["scripts", name], changed),
    );
  }
  if (scripts.length === 0 && plan.dependsOn("tsx"))
    plan.advise(`To ${PURPOSE} under tsx, run it so:`, "tsx --import linqua/register main.ts");
  return scripts.length > 0 || plan.dependsOn("tsx");
}
