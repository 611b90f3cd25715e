// Runs session.lua in a headless Neovim that is set up as docs/other-editors.md says.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { cli, createProject, moduleOf, root } from "../support/project.js";

const setUp = /```lua\n(local linqua[^]*?)```/.exec(readFileSync(join(root, "docs/other-editors.md"), "utf8"))[1];
const project = createProject(
  { "../init.lua": setUp, "query.ts": moduleOf('from p in people where p.name !== "é😀" select p.nmae') },
  { name: "a project #1" },
);
try {
  const bin = project.path("../bin");
  mkdirSync(bin);
  symlinkSync(cli, join(bin, "linqua"));
  const home = project.path("../home");
  const { status, stderr, error } = spawnSync(
    "nvim",
    ["--headless", "-n", "-i", "NONE", "-u", "../init.lua", "-c", "lua dofile(vim.env.SESSION)"],
    {
      cwd: project.folder,
      encoding: "utf8",
      timeout: 120_000,
      env: {
        ...process.env,
        PATH: bin + delimiter + process.env.PATH,
        SESSION: join(root, "test/neovim/session.lua"),
        ...Object.fromEntries(["CACHE", "CONFIG", "DATA", "STATE"].map((kind) => [`XDG_${kind}_HOME`, home])),
      },
    },
  );
  assert.notEqual(error?.code, "ENOENT", "Neovim is not installed. On Debian, install the package 'neovim'.");
  assert.equal(status, 0, error?.message ?? stderr);
  assert.deepEqual(JSON.parse(project.read("../seen.json")), {
    opened: ["nmae"],
    completions: ["age", "email", "id", "name", "tags"],
    mended: [],
    changedOnDisk: ["age"],
  });
  console.log("Neovim shows diagnostics and completions, and follows a change on disk.");
} finally {
  project.remove();
}
