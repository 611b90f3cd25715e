// Projects that use the built package with a scaffolded model, as a user's would.
import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { root } from "../support/project.js";
import { librarySql } from "./library.js";

export function addPackages(project, ...names) {
  mkdirSync(project.path("node_modules"), { recursive: true });
  for (const name of names)
    symlinkSync(join(root, "node_modules", name), project.path(`node_modules/${name}`), "junction");
}

/** Gives a project library.db, and its model in db.ts. */
export function addLibrary(project, out = "db.ts") {
  addPackages(project, "kysely", "better-sqlite3");
  new Sqlite(project.path("library.db")).exec(librarySql).close();
  const { status, stderr } = project.linqua("scaffold", "sqlite:library.db", "--out", out);
  if (status !== 0) throw new Error(stderr);
}
