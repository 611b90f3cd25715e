import { describe, expect, test } from "vitest";
import { useEditor } from "../support/editor.js";
import { IMPORTS, moduleOf } from "../support/project.js";

const editor = useEditor();
const titles = async (text) =>
  (await editor.open("query.ts", text).actions(["refactor"])).map(({ title }) => title).join();

describe("Introduce 'let'", () => {
  const query = (clauses) => moduleOf(`from p in people ${clauses}`);
  test.each([
    ["where «p.age * 2» > 9 select p", "let value = p.age * 2 where value > 9 select p"],
    ["select { p, years: «p.age + 1» }", "let years = p.age + 1 select { p, years }"],
    ["orderby p.▮name.trim() select p", "let trim = p.name.trim() orderby trim select p"],
    ["select («p.age + 1») * 2", "let value = p.age + 1 select value * 2"],
    ["select { default: «p.id» }", "let id = p.id select { default: id }"],
    ["let id = 1 select «p.id» + id", "let id = 1 let value = p.id select value + id"],
    [
      "select from t in p.tags select «t.length» + 1",
      "select from t in p.tags let length = t.length select length + 1",
    ],
    ["// all\n  // why\n  where «p.age» select p", "// all\n  let age = p.age\n  // why\n  where age select p"],
  ])("%s", async (before, after) =>
    expect(await editor.open("query.ts", query(before)).after("Introduce 'let'")).toBe(query(after)),
  );

  test("takes in repetitions that mean the same, and so keeps a narrowing", async () => {
    const before = query("where «p.email» !== null select [p.email.length, people.map(p => p.email)]");
    const after = await editor.open("query.ts", before).after("Introduce 'let' for all 2 occurrences");
    expect(after).toBe(
      query("let email = p.email where email !== null select [email.length, people.map(p => p.email)]"),
    );
    await editor.open("query.ts", after).expectErrors();
    expect(await titles(before)).not.toMatch(/'let'(?:,|$)/);
  });

  test.each([
    "where p.email !== null && «p.email.length» > 1 select p",
    "select p.email ? «p.email.length» : 0",
    "select p.email?.slice(«p.age + 1»)",
    "select «p.email?.length».toFixed()",
    "select «p.name.trim»()",
    "select p.tags.map(t => «t.length»)",
    "select («p.age» = 1)",
    "select [p.tags.pop(), «p.tags.length»]",
    "select [p.tags.length, «p.tags.pop()»]",
    "select [visits.length, «visits.pop()»]",
    "join v in visits on p.id equals «v.personId» select v",
    "join v in «visits.slice(1)» on p.id equals v.personId select v",
    "select «p.age +» 1",
    "select [${people.pop()}, «${people.length} + 1»]",
  ])("is not offered: %s", async (clauses) => expect(await titles(query(clauses))).not.toContain("Introduce"));
});

describe("Turn bare names into holes", () => {
  const TITLE = "Turn bare names into holes";
  const code = (before, query, after = "") => `${IMPORTS}${before}\nexport const q = linq\`${query}\`;\n${after}`;
  test.each([
    [
      "const least = 1;",
      "from p in people where p.age > Math.abs(least) select { p, least, people: visits.map(least => least) }",
      "from p in ${people} where p.age > Math.abs(${least}) select { p, least: ${least}, people: ${visits}.map(least => least) }",
    ],
    [
      "let db = { people }, n = 1; db = { people }; n++;",
      "from p in db.people from q in db.people select n",
      "from p in ${db.people} from q in db.people select n",
    ],
    ["const enum E { A }", "from n in [1] select E.A", "from n in [1] select ${E.A}"],
    ["const Map = 1;", "from n in [1] select Map", "from n in [1] select ${Map}"],
  ])("%s %s", async (before, query, expected) =>
    expect(await editor.open("query.ts", code(before, `▮${query}`)).after(TITLE)).toBe(code(before, expected)),
  );

  test.each([
    ["", "from p in ${people} select String(p)"],
    ["let n = 0;", "from p in ${people} select n++"],
    ["", "from p in ${people} select typeof window === 'object' && window.name"],
    ["", "from p in ${people} select later", "const later = 1;"],
  ])("is not offered: %s %s", async (before, query, after) =>
    expect(await titles(code(before, `▮${query}`, after))).not.toContain(TITLE),
  );
});
