import { join } from "node:path";
import { parse, type ParseError } from "jsonc-parser";
import { readText } from "../compiler/modules/encoding.js";
import { ancestorsOf, isFile } from "../compiler/modules/paths.js";
import { LineIndex } from "../compiler/source/lines.js";
import { faultsOfSettings, type ScaffoldSettings } from "../sql/scaffold/settings.js";
import { CommandError } from "./command.js";

/** From the nearest linqua.json above the first of `folders` that has one. To go on without a setting would lose it. */
export function scaffoldSettingsFor(folders: readonly string[]): ScaffoldSettings {
  const path = folders.flatMap((start) => Array.from(ancestorsOf(start), (it) => join(it, "linqua.json"))).find(isFile);
  if (path === undefined) return {};
  const text = readText(path);
  if (text === undefined) throw new CommandError(`Cannot read ${path}.`);
  const errors: ParseError[] = [];
  const settings = parse(text, errors, { allowTrailingComma: true, allowEmptyContent: true })?.scaffold ?? {};
  if (errors[0])
    throw new CommandError(`${path}:${new LineIndex(text).lineAt(errors[0].offset) + 1} is not valid JSON.`);
  const faults = faultsOfSettings(settings);
  if (faults.length > 0) throw new CommandError(faults.map(({ message }) => `${path}: ${message}`).join("\n"));
  return settings;
}
