// What both ways of running VS Code share: a throwaway profile, and a workspace to open in it.
import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { root } from "./package.js";

export interface Session {
  /** An empty folder for the profile, the installed extension and the logs. */
  home: string;
  workspace: string;
  vsix: string;
  settings?: Record<string, unknown>;
}

export const cacheFolder = join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "linqua");

const SETTINGS = {
  "telemetry.telemetryLevel": "off",
  "chat.disableAIFeatures": true,
  "extensions.autoCheckUpdates": false,
  "js/ts.tsserver.automaticTypeAcquisition.enabled": false,
  "json.schemaDownload.enable": false,
  "npm.fetchOnlinePackageInfo": false,
  "workbench.enableExperiments": false,
  "workbench.startupEditor": "none",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "files.autoSave": "off", // On in a browser, off on the desktop.
};

/** Writes the profile and returns the arguments that select it. */
export function createProfile({ home, settings }: Session): string[] {
  mkdirSync(join(home, "data/User"), { recursive: true });
  writeFileSync(join(home, "data/User/settings.json"), JSON.stringify({ ...SETTINGS, ...settings }));
  return [`--user-data-dir=${join(home, "data")}`, `--extensions-dir=${join(home, "extensions")}`];
}

/** Where VS Code unpacked the .vsix. Tests run only in a development host, which takes a folder. */
export function installedExtension({ home }: Session): string {
  const [installed] = JSON.parse(readFileSync(join(home, "extensions/extensions.json"), "utf8"));
  return join(home, "extensions", installed.relativeLocation);
}

export function createWorkspace(folder: string, { withLinqua }: { withLinqua: boolean }): string {
  cpSync(join(root, "test/vscode/workspace"), folder, { recursive: true });
  if (withLinqua) {
    for (const path of ["package.json", "dist"]) {
      cpSync(join(root, path), join(folder, "node_modules/linqua", path), { recursive: true });
    }
    // What the package depends on, and a TypeScript of the workspace's own.
    for (const [name, source] of Object.entries({
      esbuild: "esbuild",
      kysely: "kysely",
      "better-sqlite3": "better-sqlite3",
      typescript: "typescript-5",
    }))
      symlinkSync(join(root, "node_modules", source), join(folder, "node_modules", name), "junction");
  }
  return folder;
}
