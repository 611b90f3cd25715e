import { readFileSync } from "node:fs";
import * as esbuild from "esbuild";
import { rollup } from "rollup";
import { expect, test } from "vitest";
import forRollup from "../../plugins/rollup.js";
import { projectOf } from "./support.js";

const external = ["linqua/compiled"];

test("an import that a loading plugin dropped is put back", async () => {
  const project = projectOf({
    "data.js": "export default [1]; export const more = [2];",
    "main.ts": `import { linq } from "linqua";
      import some, { more as others } from "./data.js";
      import * as all from "./data.js";
      console.log(linq\`from n in [...some, ...others, ...all.more] select n\`.toArray().join(""));`,
  });
  const load = (id) => esbuild.transformSync(readFileSync(id, "utf8"), { loader: "ts" }).code;
  const bundle = await rollup({
    input: project.path("main.ts"),
    external,
    plugins: [{ name: "typescript", load }, forRollup()],
  });
  await bundle.write({ file: project.path("out.js") });
  expect(project.node(["out.js"]).stdout).toBe("122");
});
