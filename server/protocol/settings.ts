import { asObject } from "../../compiler/modules/tsconfig.js";

/** Later settings over those of `initializationOptions`. A client with none to give answers null, or an empty object. */
export function settingsOver<Settings>(initial: Settings, given: unknown): Settings {
  const merged: Record<string, unknown> = { ...asObject(initial) };
  for (const [key, value] of Object.entries(asObject(given))) {
    if (value !== null) merged[key] = value === asObject(value) ? settingsOver(merged[key], value) : value;
  }
  return merged as Settings;
}
