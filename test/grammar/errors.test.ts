import { describe, expect, test } from "vitest";
import { analyzeQuery } from "../../grammar/index.js";
import { applyEdits, parseMarks, sourceOf, withMarks } from "../support/marks.js";

const errorsOf = (text, async = false) => analyzeQuery(sourceOf(text), { async }).errors;

function expectOneError(marked, code, message, async = false) {
  const { text } = parseMarks(marked);
  const errors = errorsOf(text, async);
  expect(withMarks(text, errors)).toBe(marked);
  expect(errors[0].code).toBe(code);
  expect(errors[0].message).toContain(message);
  return errors[0];
}

describe("one mistake gives one message", () => {
  test.each([
    ["«»", "starts with 'from'"],
    ["«select» p.name from p in ps", "starts with 'from'"],
    ["«from» in ps select 1", "Expected a variable's name after 'from'"],
    ["from p «ps» select p", "Expected 'in', but found 'ps'"],
    ["from p «in»\nselect p", "Expected an expression after 'in'"],
    ["from p in ps «where»\nselect p", "Expected an expression after 'where'"],
    ["from p in ps where p«.»\nselect p.name", "Expected a property name after '.'"],
    ["from p in ps where p«?.»\nselect { p }", "Expected a property name after '?.'"],
    ["from p in ps where p«.» select (p.a + 1)", "Expected a property name"],
    ["from p in ps where p.age «>»\norderby p.age select p", "Expected an expression after '>'"],
    ["from p in ps let y «=»\nselect y", "Expected an expression after '='"],
    ["from p in ps select (a): T\n «=>» a", "'=>' cannot start a line"],
    ["from p in ps where «p.a > 1 && p.b = 2» select p", "can be assigned to"],
    ["from p in ps select «${n}++»", "can be assigned to"],
    ["from p in ps select «[a, { b: 1 }] = p»", "can be assigned to"],
    ["from p in ps select «a?.b.c = p»", "can be assigned to"],
    ["from p in ps select «a as T = p»", "can be assigned to"],
    ["from p in ps select () => { «a» let b = 1 }", "';'"],
    ["from p in ps select p as «'a»", "never closed"],
    ["from [a, ...r = «b»] in ps select a", "rest element has no default"],
    ["from [a, «b: T»] in ps select a", "takes no type"],
    ["from p in ps select function («a!: T») {}", "takes no '!'"],
    ["from p in ps select «#p».id", "must follow a dot"],
    ["from p in ps let y «1» select y", "Expected '='"],
    ["from p in ps where f«(»p.a\nselect p", "This '(' is never closed"],
    ["from p in ps let o = «{» a: 1,\nselect o", "This '{' is never closed"],
    ["from p in ps select { a: 1 «b»: 2 }", "Expected ',' before 'b'"],
    ["from p in ps select f(1, «,» 2)", "Expected ')'"],
    ["from p in ps where p.a«)» select p", "Expected the next clause"],
    ["from p in ps where p.a «p».b select p", "Expected the next clause, but found 'p'"],
    ["from p in ps where p.a ? «1»\nselect p", "Expected ':' after '1'"],
    ['from p in ps where p.a === «"x»\nselect p', "string is never closed"],
    ["from p in ps where «/a»\nselect p", "regular expression is never closed"],
    ["from p in ps «/*» note select p", "comment is never closed"],
    ["from p in ps select «\\`»a", "never closed"],
    ["from p in ps where p.a === «“»x” select p", "cannot stand here"],
    ["from p in ps select «1x»", "is not a number"],
    ['from p in ps select "«\\u»12"', "is not an escape"],
    ["from p in ps join v in «vs»\nselect p", "Expected 'on' after 'vs'"],
    ["from p in ps join v in vs on p.«id»\nselect p", "Expected 'equals' after 'id'"],
    ["from p in ps join v in vs on p«.» equals v.id select p", "Expected a property name"],
    ["from p in ps left join v in vs on p.id equals v.id «into» g select g", "'into' follows only"],
    ["from p in ps group «p»", "Expected 'by' after 'p'"],
    ["from p in ps «orderby»\nselect p", "Expected an expression after 'orderby'"],
    ["from p in ps select p.a«,» p.b", "'select' takes one expression"],
    ["from p in ps select p «where» p.a", "A query ends at 'select'"],
    ["from p in ps «wher» p.a select p", "'wher' is not a keyword"],
    ["from «class» in ps select 1", "reserved word"],
    ["from «package» in ps select 1", "reserved word"],
    ["from p in ps select «<»b>{p}</b>", "JSX"],
    ["from p in ps select p «as»", "Expected a type"],
    ["from p in ps where (from o in p.orders where o«.»", "Expected a property name"],
    ["from p in ps let n = «(»from o in p.orders select o\nselect n", "never closed"],
  ])("%j", (marked, message) => void expectOneError(marked, "LQ1001", message));

  test.each([
    "from p in ps where p.«a»",
    "from p in ps select p into «q»",
    "from p in ps where (from o in p.«orders»).any() select p",
  ])("%j lacks its select", (marked) => void expectOneError(marked, "LQ1002", "must end with 'select' or 'group'"));

  test("two mistakes in two clauses give two", () => {
    const marked = "from p in ps where p«.»\nlet y «=»\nselect y";
    const { text } = parseMarks(marked);
    expect(withMarks(text, errorsOf(text))).toBe(marked);
  });
});

test.each([
  ['from p in ps where p.a === "a«${x}»" select p', "a string"],
  ["from p in ps where /«${x}»/.test(p) select p", "a regular expression"],
  ["from p in ps select \\`a«${x}»\\`", "a template literal"],
])("a hole in text is an error: %s", (marked, place) => void expectOneError(marked, "LQ1003", place));

test.each([
  ["«From» p in ps select p", "from p in ps select p"],
  ["from p in ps «WHERE» p.a select p", "from p in ps where p.a select p"],
  ["from p «of» ps select p", "from p in ps select p"],
  ["from «int» n in ns select n", "from n in ns select n"],
  ["from n«: number» in ns select n", "from n in ns select n"],
  ["from p in ps «order by» p.a select p", "from p in ps orderby p.a select p"],
  ["from p in ps orderby p.a «desc», p.b select p", "from p in ps orderby p.a descending, p.b select p"],
  ["from p in ps «const» a = 1 select a", "from p in ps let a = 1 select a"],
  ["from p in ps where p.a «AND» p.b select p", "from p in ps where p.a && p.b select p"],
  ["from p in ps join v in vs on p.id «==» v.id select p", "from p in ps join v in vs on p.id equals v.id select p"],
  ["from p in ps join v in vs on p.id«=»v.id select p", "from p in ps join v in vs on p.id equals v.id select p"],
  ["from p in ps «inner join» v in vs on p equals v select p", "from p in ps join v in vs on p equals v select p"],
  ["from p in ps select «new» { Name = p.name, p.age, p }", "from p in ps select { Name: p.name, age: p.age, p }"],
  ["from p in ps select { «p.age» }", "from p in ps select { age: p.age }"],
  ["from p in ps select p«;»", "from p in ps select p"],
])("another language's habit has a fix: %s", (marked, fixed) => {
  const { fix } = expectOneError(marked, "LQ1005", "");
  expect(applyEdits(parseMarks(marked).text, fix.edits)).toBe(fixed);
  expect(errorsOf(fixed)).toEqual([]);
});

describe("scope", () => {
  test.each([
    ["from a in xs from «a» in ys select a", "LQ2001", "already declared"],
    ["from { a, b: «a» } in xs select a", "LQ2001", "already declared"],
    ["from a in xs join b in ys on a equals b into «a» select 1", "LQ2001", "already declared"],
    ["from a in xs join b in «a».bs on a equals b select b", "LQ2002", "in a join's source"],
    ["from a in xs join b in ys on a.id + «b».id equals b.id select b", "LQ2002", "on the left of 'equals'"],
    ["from a in xs join b in ys on a.id equals «a».id select b", "LQ2002", "on the right of 'equals'"],
    ["from a in xs orderby a using «a».compare select a", "LQ2002", "after 'using'"],
    ["from a in xs join b in ys on «b».id equals a.id select b", "LQ2003", "on the left of 'equals'"],
    ["from a in xs join b in ys on 1 equals «a».id select b", "LQ2003", "on the right of 'equals'"],
    ["from a in xs where «a» = 1 select a", "LQ2004", "cannot be assigned"],
    ["from a in xs select () => { («a» as any)++ }", "LQ2004", "cannot be assigned"],
    ["from a in xs select ({ x: [«a» = 1] } = y)", "LQ2004", "cannot be assigned"],
    ["from a in xs select «await» a", "LQ2005", "asynchronous"],
    ["from a in xs select «yield» a", "LQ2005", "'yield'"],
  ])("%s", (marked, code, message) => void expectOneError(marked, code, message));

  test("a nested query in an asynchronous one awaits only its source", () => {
    expectOneError("from a in xs select from b in await a select «await» b", "LQ2005", "nested query", true);
  });

  test.each([
    "from a in xs select a into a select a",
    "from a in xs join b in ys on a equals b into b select b",
    "from a in xs select from a in a select a",
    "from a in xs select a.map(a => a++)",
    "from a in xs select () => { { var a } a = 1 }",
    "from a in xs select (a.b = 1)",
    "from a in xs select async () => await a",
    "from b in xs select from a in ys join b in zs on b.id equals b.id select a",
  ])("%s is sound", (text) => expect(errorsOf(text)).toEqual([]));

  test("outside names are those that nothing in the query declares", () => {
    const text = "from a in xs let { b = k } = a select a.c(d => d + e, { f, g: b }) as typeof t into h select [a, h]";
    const { scopes } = analyzeQuery(sourceOf(text), { async: false });
    expect(scopes.outsideNames.map(({ name }) => name)).toEqual(["xs", "k", "e", "f", "a"]);
  });
});

describe("limits", () => {
  const nested = (depth) => `from x in xs select ${"(".repeat(depth)}x${")".repeat(depth)}`;
  const queries = (depth) => `from x in xs select ${"(from x in xs select ".repeat(depth)}x${")".repeat(depth)}`;
  const clauses = (count) => `from x in xs ${"where x ".repeat(count - 2)}select x`;
  const long = (length) => "from x in xs select x".padEnd(length - 1, "+x ") + " ";

  test("what is just within them is accepted", () => {
    for (const text of [nested(100), queries(100), clauses(200), long(100_000)]) expect(errorsOf(text)).toEqual([]);
  });

  test.each([
    ["100 levels of nesting", nested(101)],
    ["100 levels of nesting", queries(101)],
    ["100 levels of nesting", `from x in xs select ${"!".repeat(50_000)}x`],
    ["100 levels of nesting", `from x in xs select x as ${"[".repeat(50_000)}`],
    ["200 clauses", clauses(201)],
    ["100,000 characters", long(100_001)],
  ])("more than %s is refused", (limit, text) => {
    expect(errorsOf(text)).toMatchObject([{ code: "LQ1004", message: expect.stringContaining(limit) }]);
  });
});
