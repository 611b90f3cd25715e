// Throw-away projects on disk, with the built package installed as npm would install it.
import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const cli = join(root, "dist/cli.js");

export const COMPILER_OPTIONS = { strict: true, module: "nodenext", target: "es2022", types: [], jsx: "preserve" };

export const MODEL = `export interface Person {
  id: number;
  /** What they are called. */
  name: string;
  age: number;
  email: string | null;
  tags: string[];
}
export interface Visit {
  personId: number;
  page: string;
  seconds: number;
}
export interface Circle {
  kind: "circle";
  radius: number;
}
export interface Square {
  kind: "square";
  side: number;
}
export const people: Person[] = [
  { id: 1, name: "Ada", age: 36, email: "ada@example.com", tags: ["maths"] },
  { id: 2, name: "Bo", age: 12, email: null, tags: [] },
];
export const visits: Visit[] = [
  { personId: 1, page: "/", seconds: 90 },
  { personId: 1, page: "/about", seconds: 5 },
];
export const shapes: (Circle | Square)[] = [{ kind: "circle", radius: 2 }, { kind: "square", side: 3 }];
export function isAdult(person: Person): boolean {
  return person.age >= 18;
}
`;

export const IMPORTS = 'import { linq } from "linqua";\nimport { people, shapes, visits } from "./model.js";\n';

/** A module with one query, over the arrays of `MODEL`. */
export const moduleOf = (query, tag = "linq") => `${IMPORTS}export const result = ${tag}\`${query}\`;\n`;

/** `files` go beside model.ts and the config files, or in their place. An undefined one is left out. */
export function createProject(files = {}, { installed = true, name = "project" } = {}) {
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), "linqua-test-")));
  const folder = join(scratch, name);
  const project = {
    folder,
    path: (file) => join(folder, file),
    read: (file) => readFileSync(join(folder, file), "utf8"),
    write(file, content) {
      mkdirSync(dirname(join(folder, file)), { recursive: true });
      writeFileSync(
        join(folder, file),
        typeof content === "string" || Buffer.isBuffer(content) ? content : JSON.stringify(content),
      );
    },
    install() {
      const target = join(folder, "node_modules/linqua");
      const isTool = (path) => /dist[\\/](?:cli|server|extension)/.test(path);
      cpSync(join(root, "dist"), join(target, "dist"), { recursive: true, filter: (path) => !isTool(path) });
      cpSync(join(root, "package.json"), join(target, "package.json"));
    },
    /** Runs Node in the project. */
    node(...args) {
      const env = { ...process.env, NO_COLOR: "1" };
      const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: folder, encoding: "utf8", env });
      return { status, stdout, stderr };
    },
    linqua: (...args) => project.node(cli, ...args),
    tsc: (...args) => project.node(join(root, "node_modules/typescript/bin/tsc"), ...args),
    remove: () => rmSync(scratch, { recursive: true, force: true, maxRetries: 3 }),
  };
  const defaults = {
    "package.json": { type: "module" },
    "tsconfig.json": { compilerOptions: COMPILER_OPTIONS },
    "model.ts": MODEL,
    // Most fixtures have these two, and are about something else.
    "linqua.json": { warnings: { "query-only-import": "off", "dropped-query": "off" } },
  };
  mkdirSync(folder);
  for (const [file, content] of Object.entries({ ...defaults, ...files }))
    if (content !== undefined) project.write(file, content);
  if (installed) project.install();
  return project;
}
