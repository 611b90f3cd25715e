// A user's project in a temporary folder, with the built package installed.
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("../..", import.meta.url));
/** Set LINQUA_TEST_NODE to hold the loader and the plugins against another version of Node. */
export const nodeBinary = process.env.LINQUA_TEST_NODE ?? process.execPath;

export class Project {
  readonly folder = realpathSync(mkdtempSync(join(tmpdir(), "linqua project-")));

  constructor(files) {
    this.write({ "package.json": { type: "module" }, ...files });
    this.link("node_modules/linqua", root);
  }

  path(name) {
    return join(this.folder, name);
  }

  write(files) {
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(dirname(this.path(name)), { recursive: true });
      writeFileSync(this.path(name), typeof content === "string" ? content : JSON.stringify(content));
    }
  }

  link(name, target) {
    mkdirSync(dirname(this.path(name)), { recursive: true });
    symlinkSync(target, this.path(name), "junction");
  }

  install(name) {
    this.link(`node_modules/${name}`, join(root, "node_modules", name));
  }

  node(args, options = {}) {
    const env = { ...process.env, NO_COLOR: "1", NODE_OPTIONS: "" };
    const { status, stdout, stderr } = spawnSync(nodeBinary, args, {
      cwd: this.folder,
      encoding: "utf8",
      env,
      timeout: 100_000,
      ...options,
    });
    return { status, stdout: stdout.trim(), stderr: stderr.trim() };
  }

  remove() {
    rmSync(this.folder, { recursive: true, force: true });
  }
}

/** The result of a program that prints `stdout` and nothing else. */
export const printed = (stdout) => ({ status: 0, stdout, stderr: "" });
