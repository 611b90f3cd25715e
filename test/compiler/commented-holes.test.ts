import { afterAll, expect, test } from "vitest";
import { createProject } from "../support/project.js";

const PROGRAM = `import { linq } from "linqua";
const seen = [];
const see = (value) => (seen.push(value), value);
const rows = linq\`from n in \${see([1, 2, 3])}
  // where n > \${see(
    9
  )}
  select n + /* \${see("*/")} */ \${see(10)} // \${linq\`from m in \${see([])} select m\`}
\`.toArray();
const later = await linq.async\`from n in \${[1]} /* take \${await see(0)} */ select n\`.toArray();
const { query } = linq.tree\`from n in \${[1]} /* where \${see(false)} */ select n\`;
console.log(JSON.stringify([rows, later, query.clauses.length, seen]));
`;

const project = createProject({ "main.js": PROGRAM });
afterAll(() => project.remove());

test.each([
  ["with no build step", () => project.node("main.js")],
  ["compiled", () => project.linqua("run", "main.js")],
])("a hole in a comment is evaluated in its turn, and ignored: %s", (_, run) => {
  const { stdout, stderr } = run();
  expect(stderr).toBe("");
  expect(JSON.parse(stdout)).toEqual([[11, 12, 13], [1], 2, [[1, 2, 3], 9, "*/", 10, [], 0, false]]);
});

test("and the checker has nothing to say of it", () => expect(project.linqua("check").stdout).toMatch(/no errors/));
