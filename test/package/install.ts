// npm run test:package: installs Linqua into empty folders as users do, and runs `linqua check` there.
// It is slow, needs the registry and rebuilds dist/, so it is not part of `npm test`. The git URL installs HEAD.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";

const root = fileURLToPath(new URL("../..", import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), "linqua-package-"));
after(() => rmSync(scratch, { recursive: true, force: true }));

const npm = (cwd, ...args) => execFileSync(process.execPath, [process.env.npm_execpath, ...args], { cwd });
const source = (member) =>
  `import { linq } from "linqua";\n\nconst people = [{ name: "Ada" }];\nlinq\`from p in \${people} select p.${member}\`;\n`;

function install(name, specifier) {
  const project = join(scratch, name);
  mkdirSync(project);
  writeFileSync(join(project, "package.json"), '{ "type": "module" }');
  npm(project, "install", "--no-audit", "--no-fund", specifier);
  return project;
}

function assertOnlyWhatUsersNeed(project) {
  const installed = join(project, "node_modules/linqua");
  const strays = readdirSync(installed).filter((name) => !/^(dist|package\.json|README\.md|LICENSE)$/.test(name));
  assert.deepEqual(strays, []);
  for (const path of ["dist/extension.cjs", "dist/engine"]) assert.ok(!existsSync(join(installed, path)), path);

  const { exports, bin } = createRequire(join(project, "package.json"))("linqua/package.json");
  const paths = (entry) => (typeof entry === "string" ? [entry] : Object.values(entry).flatMap(paths));
  for (const path of paths([exports, bin])) assert.ok(existsSync(join(installed, path)), `${path} is missing`);
}

function assertChecks(project) {
  const check = () =>
    spawnSync(process.execPath, [process.env.npm_execpath, "exec", "--no", "--", "linqua", "check"], {
      cwd: project,
      encoding: "utf8",
      env: { ...process.env, NO_COLOR: "1" },
    });
  writeFileSync(join(project, "tsconfig.json"), '{ "compilerOptions": { "strict": true, "module": "nodenext" } }');

  writeFileSync(join(project, "main.ts"), source("name"));
  const clean = check();
  assert.equal(clean.status, 0, clean.stdout + clean.stderr);

  writeFileSync(join(project, "main.ts"), source("nmae"));
  const typo = check();
  assert.match(typo.stdout + typo.stderr, /main\.ts:4:35.*'nmae'/);
  assert.equal(typo.status, 1);
}

test("the packed tarball installs and checks a query", () => {
  npm(root, "pack", "--pack-destination", scratch);
  const tarball = readdirSync(scratch).find((name) => name.endsWith(".tgz"));
  const project = install("from-tarball", join(scratch, tarball));
  assertOnlyWhatUsersNeed(project);
  assertChecks(project);
});

test("a git URL installs and checks a query", () => {
  const project = install("from-git", `git+${pathToFileURL(join(root, ".git"))}`);
  assertOnlyWhatUsersNeed(project);
  assertChecks(project);
});
