import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { grammars } from "../../syntaxes/source/grammars.js";
import { hosts, tokenize } from "./tokenize.js";

const query = (text) => `const q = linq\`${text}\`;`;

/** The «marked» words, and no others, are clause keywords. */
function expectKeywords(marked, host?) {
  const source = marked.replace(/[«»]/g, "");
  const actual = tokenize(source, host)
    .filter((token) => token.scopes.includes("keyword.control.linq"))
    .reduceRight(
      (text, { start, text: word }) => `${text.slice(0, start)}«${word}»${text.slice(start + word.length)}`,
      source,
    );
  expect(actual).toBe(marked);
}

function scopesAt(marked, host?) {
  const tokens = tokenize(marked.replace("▮", ""), host);
  return tokens.findLast((token) => token.start <= marked.indexOf("▮")).scopes;
}

function expectClosed(text, host = "source.ts") {
  expect(scopesAt(`linq\`${text}\`; ▮return 1;`, host)).toEqual([host, expect.stringMatching(/^keyword.control.flow/)]);
}

test.each(Object.keys(grammars))("%s is what `npm run grammars` writes", (name) => {
  expect(JSON.parse(readFileSync(new URL(`../../syntaxes/${name}`, import.meta.url), "utf8"))).toEqual(grammars[name]);
});

describe.each(hosts)("in %s", (host) => {
  test.each(["linq", "linq.async", "linq.sql", "linq.tree", "ns.linq", "ns.linq.async", "linq "])(
    "%s is a tag",
    (tag) => expectKeywords(`f(${tag}\`«from» x «in» xs «select» x\`);`, host),
  );

  test.each([
    "mylinq`from x in xs select x`",
    "$linq`from x in xs select x`",
    "linq.other`from x in xs select x`",
    "`from x in xs select x`",
    '"linq`from x in xs select x`"',
    "'linq`from x in xs select x`'",
    "// linq`from x in xs select x`",
    "/* linq`from x in xs select x` */",
    "/** linq`from x in xs select x` */",
    "x = /linq`from x in xs select x`/",
    "`see linq\\`from x in xs select x\\``",
    "`see linq` + from + `select`",
    "`${`see linq`} from x in xs select x`",
    '`${"linq`from x in xs select x`"}`',
  ])("nothing starts in %s", (source) => expectKeywords(source, host));

  test("a query starts in a hole of a template or of another query", () => {
    expectKeywords("`a ${linq`«from» x «in» xs «select» x`} select`", host);
    expectKeywords(query("«from» x «in» ${linq`«from» y «in» ys «select» y`} «select» x"), host);
  });

  test("a query is embedded code, which lets completion pop up", () => {
    expect(scopesAt(query("from x in xs where ▮x"), host)).toContain("meta.embedded.block.linq");
  });

  test.each([
    "",
    " ",
    "from x in xs select x // note",
    "from x in xs select x /* note",
    'from x in xs select "open',
    "from x in xs select 'open",
    "from x in xs select \\`open \\${ x",
    "from x in xs where /[open",
    "from x in xs select f([{ a: (from y in ys orderby y",
    "from x in xs select x as Map<string, {",
    "from x in xs select x.",
    "from linq in xs select linq",
    "from x in xs select '\\\\",
    "from {",
  ])("the backtick ends %j", (text) => expectClosed(text, host));
});

test("the backtick ends any text at all", () => {
  const pieces =
    String.raw`from x in let join left on equals into orderby descending using select group by skip take while distinct as keyof
    linq return f<T>( ( ) [ ] { } < > => , ; : . ? ! = | / // /* */ * " ' \\ \" 1`.split(/\s+/);
  const piece = fc.constantFrom(...pieces, " ", " ", " ", "\n", "\\`", "\\${", "${a}", "${`b`}", "$ ", "\\\n");
  const text = fc.array(piece, { maxLength: 25, size: "max" }).map((parts) => parts.join(""));
  fc.assert(
    fc.property(text, (it) => expectClosed(it)),
    { seed: 1, numRuns: 3000 },
  );
});

test.each([
  "linq<Row>`«from» x «in» xs «select» x`",
  "linq.sql<Map<string, { a: number }[]>>`«from» x «in» xs «select» x`",
  "const q = linq<{\n  a: number;\n}>`\n  «from» x «in» xs\n  «select» x`",
  "const q = linq<{\n  a: number;\n}>`«from» x «in» xs «select» x`",
  "const q = styled<{\n  a: number;\n}>`\n  color: red; select { from x }`",
])("a type argument: %j", (source) => expectKeywords(source));

test("JSX text is no query, and JSX in a hole is JSX", () => {
  expectKeywords("x = <p>linq`from x in xs` {linq`«from» x «in» xs «select» x`}</p>", "source.tsx");
  expectKeywords(query("«from» x «in» ${[<p>it's</p>]} «select» x"), "source.js.jsx");
  expectKeywords(query("«from» x «in» ${<Row[]>rows} «select» x"), "source.ts");
});

test.each([
  "\n  «from» c «in» ${customers}\n  «join» o «in» ${orders} «on» c.id «equals» o.id «into» os\n  «select» os\n",
  "«from» a «in» as1 «left» «join» b «in» bs «on» a «equals» b «let» n = 1 «group» a «by» n «into» g «select» g",
  "«from» x «in» xs «orderby» x.a «descending» «using» collator, x.b «ascending» «orderby» x «select» x",
  "«from» { a, b: [c] } «in» xs «let» [d] = a «select» d",
  "«from» m «in» mails «where» m.from === m?.select «select» m.group.by",
  "«from» x «in» xs «select» { select: 1, from, where: f(group, by), in: [left] }",
  "«from» group «in» groups «select» group",
  "«from» left «in» group «join» on «in» by «on» left «equals» on «orderby» descending «descending» «select» select",
  "«from» x «in» xs «where» x >\n  from &&\n  where\n«select» x",
  "«from» x «in» xs «where» 'a' in x «select» x",
  "«from» x «in» xs «where» x! «select» x.n++ «into» y «select» y",
  "«from» x «in» xs as Map<string, T[]> «where» x satisfies A | B.C[] «select» f<A, B>(x)",
  "«from» x «in» xs «where» /select [/]/.test(x) «select» x / 2 «into» y «select» y / 2",
  "«from» x «in» xs «where» x === 'select' /* select */ // select\n «select» \\`select \\${x} select\\`",
  "«from» x «in» xs «select» («from» y «in» x «where» y «select» y).count(select)",
  "«from» x «in» xs «select» { a: «from» y «in» x «orderby» y, x «descending» «select» y, select: 1 }",
  "«from» x «in» xs «let» ys = «from» y «in» x «select» y",
  "«from» x «in» xs «select» x.map(y => { let where = y; return where; })",
  "«from» é «in» ${from.select} «where» selectionné «select» é",
  "«from» x «in» xs «orderby» x «descending» «skip» ${n} «take» 20 «select» x.take(1) «distinct» «take» 1 «into» y «select» y",
  "«from» x «in» xs «skip» «while» x «take» «while» /a/.test(x) «distinct» «by» x.distinct «select» { take: 1, skip }",
  "«from» take «in» skip «where» skip > 1 «take» take «select» distinct «distinct»",
  "«from» x «in» xs «select» («from» y «in» x «orderby» y «take» 2 «select» y «distinct»).count(take)",
  "«from» x «in» xs // where x > ${n}\n «select» x",
  // Being typed.
  "«from»",
  "«from» p «in» people «where» p.\n  «select» p",
  "«from» p «in» people «where»\n  «select» p",
  "«from» p «in» people «let» y =\n  «select» y",
  '«from» p «in» people «where» p === "open\n  «select» p',
])("keywords in %j", (text) => expectKeywords(query(text)));

test.each([
  ["from ▮c in cs", "variable.other.constant"],
  ["where ▮c.name", "variable.other.readwrite"],
  ["where c.▮name", "variable.other.property"],
  ["where c.▮includes(x)", "entity.name.function"],
  ["where x ▮=== 1", "keyword.operator.comparison"],
  ["where x > ▮1_000.5e3", "constant.numeric"],
  ["where x > 1▮n", "constant.numeric"],
  ["where ▮null", "constant.language"],
  ['where "▮a"', "string.quoted.double"],
  ['where "▮\\n"', "constant.character.escape"],
  ["where ▮/\\d+$/u.test(x)", "string.regexp"],
  ["where x.match(▮/'/)", "string.regexp"],
  ["where x ▮/ 2 / 3", "keyword.operator.arithmetic"],
  ["select \\`▮a \\${x}\\`", "string.template"],
  ["select \\`a \\${▮x}\\`", "variable.other.readwrite"],
  ["select { a, ▮b: 1 }", "meta.object-literal.key"],
  ["select g.sum(▮o => o)", "variable.parameter"],
  ["select g.sum((o: ▮Order) => o)", "entity.name.type"],
  ["select x as ▮Row", "entity.name.type"],
  ["select x as Map<▮string, Row>", "support.type.primitive"],
  ["select f<▮A, B>(x)", "entity.name.type"],
  ["select () => { ▮return 1; }", "keyword.control.flow"],
  ["select x // ▮note", "comment.line"],
  ["select x /*\n ▮note */", "comment.block"],
  ["select ▮${x}", "punctuation.definition.template-expression"],
  ["select a▮${x}", "punctuation.definition.template-expression"],
  ["select ${▮new Date()}", "keyword.operator.new"],
])("%j is %s", (text, scope) => {
  expect(scopesAt(query(text)).at(-1)).toMatch(new RegExp(`^${scope}\\.`));
});
