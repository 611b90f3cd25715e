import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { IMPORTS, root } from "../support/project.js";
import { expectChecked, findingsOf, projectOf } from "./support.js";

const SOUND = `${IMPORTS}import type { Query } from "linqua";
export const names: Query<string> = linq\`from p in people join v in visits on p.id equals v.personId orderby p.age select p.name\`;
export const typo = linq\`from p in people select p.«nmae»\`;
`;

function withVersion(version, files) {
  const project = projectOf(files);
  const manifest = JSON.parse(project.read("node_modules/linqua/package.json"));
  project.write("node_modules/linqua/package.json", { ...manifest, version });
  return project;
}

test("a package of 0.1.0 is checked with today's chains, and syntax that it lacks names the version", async () => {
  const project = withVersion("0.1.0", {
    "sound.ts": SOUND,
    "new.ts": `${IMPORTS}linq\`from p in people «skip» 1 // «\${1}»\n select p.name «distinct»\`;`,
  });
  const released = readFileSync(join(root, "test/projects/checking-0.1.0.txt"));
  project.write("node_modules/linqua/dist/types/runtime/checking.d.ts", released);
  await expectChecked(project);
  expect(findingsOf(project)[0]).toMatchObject({
    code: "LQ9002",
    message: "'skip' needs Linqua 0.2.0 or later, and 0.1.0 is installed.",
  });
});

test("the same syntax passes with a package that has it, whatever its helper's declarations lack", async () => {
  const project = withVersion("0.2.0-beta.1", {
    "sound.ts": `${SOUND}linq\`from p in people skip 1 // \${1}\n select p.name distinct\`;`,
  });
  project.write("node_modules/linqua/dist/types/runtime/checking.d.ts", "export {};");
  await expectChecked(project);
});
