import { onTestFinished } from "vitest";
import { Project } from "./project.js";

/** A project that is removed when the test ends. */
export function projectOf(files) {
  const project = new Project(files);
  onTestFinished(() => project.remove());
  return project;
}

/** A program whose query throws in its `where` clause, at line 6 and column 16. */
export const THROWING = `import { linq } from "linqua";
const rows = [{ name: "Ada" }];
const query = linq\`
  from row in rows
  let other = row.friend
  where (other.name.length > 1)
  select row
\`;
query.toArray();
`;

/** A program whose query is malformed at line 4 and column 3. */
export const MALFORMED = `import { linq } from "linqua";
export const query = linq\`
  from n in [1, 2]
  wher n > 1
  select n\`;
`;
export const MALFORMED_MESSAGE =
  /main\.[jt]s:4:3 error LQ1001: 'wher'.*\s+2 │.*\n\s*3 │.*\n\s*4 │ {3}wher n > 1\n\s*│ {3}\^{4}\n/;
