import { expect, test } from "vitest";
import { createProject } from "../support/project.js";

const component = (markup) => `<script lang="ts">
  import { linq } from "linqua";
  import { people } from "./model.js";
  let least = 1;
  const most = 9;
  const q = linq\`from p in \${people} where p.email && p.age > \${least} + \${most} select p.email.length\`;
</script>
${markup}
`;

test("in a component, a hole keeps the value of a variable that the markup may assign, and the markup its imports", () => {
  const project = createProject({
    "A.svelte": component("<input bind:value={least} />"),
    "B.svelte": component("{linq.name}"),
  });
  expect(project.linqua("desugar", "--write", "A.svelte", "B.svelte").status).toBe(0);
  expect(project.read("A.svelte")).toMatch(
    /\{ from \}[^]*const currentLeast = least;[^]*p\.age > currentLeast \+ most\)[^]*p\.email!\.length\);\n<\/script>\n<input/,
  );
  expect(project.read("B.svelte")).toContain("{ from, linq }");
  project.remove();
});
