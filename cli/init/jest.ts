import type { Node } from "@babel/types";
import { asObject } from "../../compiler/modules/tsconfig.js";
import { ConfigScript, findProperty, mentions } from "./config-script.js";
import { parseJson, Unsafe, withJsonValue, type Plan } from "./plan.js";

const TRANSFORMER = /^(?:ts-jest|babel-jest|@swc\/jest)$/;
const HAS_PROJECTS = "each of its 'projects' needs a 'transform' of its own";
const NONE_KNOWN = "its 'transform' names no transformer that Linqua knows";

export function addJestTransform(plan: Plan): boolean {
  const own = [...plan.configs("jest.config"), ...["jest.config.json"].filter((name) => plan.has(name))];
  if (own.length === 0 && !("jest" in plan.manifest) && !plan.dependsOn("jest")) return false;
  const [name = "package.json"] = own;
  const likely = ["ts-jest", "@swc/jest"].find((transformer) => plan.dependsOn(transformer)) ?? "babel-jest";
  const lines = `transform: { "\\\\.tsx?$": ["linqua/jest", { transformer: "${likely}" }] },`;
  plan.edit(name, "compile queries in Jest", lines, (text = "") => {
    if (!name.endsWith(".json")) {
      if (mentions(name, text, "linqua/jest")) return text;
      if (findProperty(name, text, "projects")) throw new Unsafe(HAS_PROJECTS);
      return inScript(new ConfigScript(name, text));
    }
    const isElsewhere = Object.values(plan.scripts).some((script) => /\bjest\b.*\s(?:--config|-c)\b/.test(script));
    if (own.length === 0 && !("jest" in plan.manifest) && isElsewhere) throw new Unsafe("Jest's config is elsewhere");
    return text.includes('"linqua/jest"') ? text : inJson(text, own.length > 0 ? [] : ["jest"]);
  });
  return true;
}

/** The entry that stands for a config with no `transform` of its own. */
function impliedBy(preset: unknown): [pattern: string, transformer: string] {
  if (preset === undefined) return ["\\.[jt]sx?$", "babel-jest"];
  if (preset === "ts-jest") return ["\\.tsx?$", "ts-jest"];
  throw new Unsafe("its preset chooses the transformer");
}

function inJson(text: string, root: string[]): string {
  const whole = parseJson(text);
  const { transform, preset, projects } = asObject(root[0] ? whole[root[0]] : whole);
  if (projects) throw new Unsafe(HAS_PROJECTS);
  const entries =
    transform === undefined
      ? [impliedBy(preset)]
      : Object.entries(asObject(transform)).filter(([, value]) => TRANSFORMER.test(String([value].flat()[0])));
  if (entries.length === 0) throw new Unsafe(NONE_KNOWN);
  return entries.reduce(
    (changed, [pattern, transformer]) =>
      withJsonValue(changed, [...root, "transform", pattern], ["linqua/jest", { transformer }]),
    text,
  );
}

function inScript(script: ConfigScript): string {
  const config = script.objectOf(script.exported);
  const transform = script.property(config, "transform");
  const opening = `[${script.quoted("linqua/jest")}, { transformer: `;
  const entryFor = (preset: unknown): string => {
    const [pattern, transformer] = impliedBy(preset);
    return `${script.quoted(pattern)}: ${opening}${script.quoted(transformer)} }]`;
  };
  const stringOf = (node: Node | null | undefined): string => (node?.type === "StringLiteral" ? node.value : "");

  if (!transform) {
    const preset = script.property(config, "preset");
    script.prepend(config, `transform: { ${entryFor(preset && stringOf(preset))} }`);
    return script.result;
  }
  const table = script.objectOf(transform);
  const known = table.properties
    .flatMap((entry) => (entry.type === "ObjectProperty" ? entry.value : []))
    .filter((value) => TRANSFORMER.test(stringOf(value.type === "ArrayExpression" ? value.elements[0] : value)));
  // What `ts-jest config:init` writes. The first pattern that matches wins.
  const isDefaultPreset = (entry: Node): boolean =>
    entry.type === "SpreadElement" &&
    script.textOf(script.valueOf(entry.argument)) === "createDefaultPreset().transform";
  if (known.length > 0) for (const value of known) script.wrap(value, opening, " }]");
  else if (table.properties.some(isDefaultPreset)) script.prepend(table, entryFor("ts-jest"));
  else throw new Unsafe(NONE_KNOWN);
  return script.result;
}
