import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { before } from "node:test";
import { fileURLToPath } from "node:url";
import { stripVTControlCharacters } from "node:util";

const root = fileURLToPath(new URL("../..", import.meta.url));
const home = process.env.LINQUA_STACKS_FOLDER ?? join(homedir(), ".cache/linqua/stacks");
const npm = (cwd, ...args) =>
  execFileSync(process.execPath, [process.env.npm_execpath, ...args], { cwd, encoding: "utf8" }).trim();

let tarball;
function pack() {
  mkdirSync(home, { recursive: true });
  return (tarball ??= join(home, npm(root, "pack", "--silent", "--pack-destination", home).split("\n").at(-1)));
}

/** The code blocks of a section of docs/stacks.md. */
export function documentedBlocks(heading) {
  const sections = readFileSync(join(root, "docs/stacks.md"), "utf8").split(/^## /m);
  const section = sections.find((text) => text.startsWith(`${heading}\n`));
  return Array.from(section.matchAll(/^```\w+\n([^]*?)^```/gm), ([, code]) => code);
}

/** Those blocks as files, each named by its first line. */
export const documentedFiles = (heading) =>
  Object.fromEntries(documentedBlocks(heading).map((code) => [/^(?:\/\/|#) (\S+)/.exec(code)[1], code]));

/** A project that is installed before the suite's first test. */
export function useStack(name, dependencies, files) {
  const stack = new Stack(join(home, name));
  before(() => {
    mkdirSync(stack.folder, { recursive: true });
    stack.remove(...readdirSync(stack.folder).filter((entry) => entry !== "node_modules"));
    stack.remove("node_modules/linqua", "node_modules/.package-lock.json", "node_modules/.vite");
    const all = { ...dependencies, linqua: `file:${pack()}` };
    stack.write({ ...files, "package.json": { private: true, ...files["package.json"], dependencies: all } });
    npm(stack.folder, "install", "--no-audit", "--no-fund", "--prefer-offline", "--loglevel=error");
  });
  return stack;
}

class Stack {
  constructor(readonly folder) {}

  path(name) {
    return join(this.folder, name);
  }

  read(name) {
    return readFileSync(this.path(name), "utf8");
  }

  write(files) {
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(dirname(this.path(name)), { recursive: true });
      writeFileSync(this.path(name), typeof content === "string" ? content : JSON.stringify(content));
    }
  }

  remove(...names) {
    for (const name of names) rmSync(this.path(name), { recursive: true, force: true });
  }

  get options() {
    const PATH = [this.path("node_modules/.bin"), dirname(process.execPath), process.env.PATH].join(delimiter);
    const quiet = { NEXT_TELEMETRY_DISABLED: "1", DO_NOT_TRACK: "1", NO_COLOR: "1" };
    return { cwd: this.folder, env: { ...process.env, ...quiet, PATH, NODE_OPTIONS: "" } };
  }

  /** Gives what the command prints, which must be a success unless `fails`. */
  run(command, { fails = false } = {}) {
    const options = { ...this.options, shell: true, encoding: "utf8", timeout: 600_000 };
    const { status, stdout, stderr } = spawnSync(command, options);
    const output = stripVTControlCharacters(stdout + stderr).trim();
    assert.equal(status !== 0, fails, `'${command}' ended with ${status}:\n${output}`);
    return output;
  }

  fail(command) {
    return this.run(command, { fails: true });
  }
}

export const DATA = "export const numbers: number[] = [1, 2, 3];\n";
/** `TENS` gives "20,30", with an import that only it uses. */
export const IMPORTS = 'import { linq } from "linqua";\nimport { numbers } from "./data";\n';
export const TENS = "linq`from n in numbers where n > 1 select n * 10`.toArray().join()";
export const HAS_PARSER = /is not a keyword here/;

/** Throws in its `where` clause, at line 6 and column 15. */
export const THROWING = `import { linq } from "linqua";
const rows = [{ name: "Ada" }];
export const read = () => linq\`
  from row in rows
  let other = row.friend
  where other.name.length > 1
  select row
\`.toArray();
`;

export const MALFORMED = 'import { linq } from "linqua";\nexport const q = linq`from n in [1] wher n select n`;\n';
export const MALFORMED_MESSAGE = /malformed\.ts:2:37 error LQ1001: 'wher'/;
