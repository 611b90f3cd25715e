// The scanner against TypeScript's own parser, on programs put together from the pieces that mislead scanners.
import fc from "fast-check";
import { SyntaxKind } from "typescript/ast";
import { API } from "typescript/sync";
import { afterAll, expect, test } from "vitest";
import { SourceFile } from "../../compiler/source/source-file.js";

const api = new API();
afterAll(() => api.close());

function parsersTemplates(name, text) {
  const retained = api.createSourceFile(name, text);
  const kinds = [
    SyntaxKind.NoSubstitutionTemplateLiteral,
    SyntaxKind.TemplateExpression,
    SyntaxKind.TemplateLiteralType,
  ];
  const found = [];
  const visit = (node) => {
    if (kinds.includes(node.kind)) found.push([node.getStart(retained.sourceFile), node.end]);
    node.forEachChild(visit);
  };
  visit(retained.sourceFile);
  retained.dispose();
  return found;
}

const scannersTemplates = (file) => file.scanned.templates.map(({ start, end }) => [start, end]);

/** `E` stands for an expression, `S` for a statement and `_` for white space. */
const OPERANDS = [
  ..."a of async type get as let1 \\u0061 \\u{61} é 1 1. .5 1e+3 1n this a.if a.return a?.in a.of a++ a[0]".split(" "),
  ..."o.if(4) o?.while(1) o.for(1) a.with(0,1) f() /`/ /[/`]/g /'/ /=`/ /\\/`/ '`' \"\\\"`\" `x` `\\``".split(" "),
];
const EXPRESSIONS = [
  ..."E_/_E E_/_E_/_E `${E}/x` `${E_/_2}/x` tag`${E}` (E) [E] f(E,_E) !E -E E_>_E E_?_E_:_E".split(" "),
  ..."({a:E}) (x={}_/_E) (function(){S}_/_E) (class{}_/_E) (()=>{S}) (()=>E) [...E] (x/=E) ++/`/.lastIndex".split(" "),
  // TypeScript can take an element after `<` for type arguments, and then refuses the text.
  "E_<_a",
  "typeof E",
  "void E",
  "(E in E)",
  "(function*(){yield E})",
  "(async()=>await E)",
];
const STATEMENTS = [
  ..."E; x=E\n {S} if(E)_S while(E)_S for(;;)_S l:_S try{S}catch{}_S x++\n ;".split(" "),
  "do S while(E)_S",
  "if(E){}else S",
  "for(const of of E)S",
  "async function g(){for await(x of E)_S}",
  "function f(){S}_S",
  "class C{a=E\n#if(){this.#if()/E}}_S",
  "switch(E){case E:S}",
  "var v\nS",
  "debugger\nS",
  "for(;;){break\nS}",
  "m:for(;;){continue m\nS}",
  "function r(){return E}",
  "// `\n",
  "/* ` */",
];
const TYPED_EXPRESSIONS = ["a!_/_E", "f<T>_/_E", "(a as T<U>_/_E)", "(a as {}_/_E)", "(a as void_/_E)", "(x={}!/E)"];
const TYPED_STATEMENTS = [
  ..."number|T<U>|T[]|{a:1}|'a'|`a${T}`|()=>void|<T>(x:T)=>T|typeof a|(T)".split("|").map((it) => `type A=${it}\nS`),
  "let v:T\nS",
  "declare function d()\nS",
  "interface I{<b>(x:'</b>'):T}_S",
  "enum N{}_S",
  "x=<T,>(y:T)=>E;",
];
const ELEMENTS = [
  "<a>`'</a>",
  "<a b='`\\' c={E}/>",
  "<>{E}//`</>",
  "<a . b>`</a.b>",
  "<a>(`)</a>",
  "<a /*`*/ b=<i>`</i> / >",
  "<a>`<b/>{/*`*/}</ /*`*/ a>",
];
const GAPS = ["", "", " ", "\n", "/**/ ", " //`\n", "\u2028"];

function programs({ types, jsx }) {
  const choices = {
    E: [...EXPRESSIONS, ...(types ? TYPED_EXPRESSIONS : []), ...(types && jsx ? ["<L<'>`'>>`</L>"] : [])],
    S: [...STATEMENTS, ...(types ? TYPED_STATEMENTS : [])],
  };
  const leaves = { E: [...OPERANDS, ...(jsx ? ELEMENTS : [])], S: ["/`/.test(E);", "!/`/.a;", "E;"], _: GAPS };
  return fc.noShrink(fc.infiniteStream(fc.noBias(fc.nat()))).map((numbers) => {
    const next = () => numbers.next().value;
    const expand = (pattern, depth) =>
      pattern.replace(/[ES_]/g, (kind) => {
        const list = kind === "_" || depth <= 0 || next() % 3 === 0 ? leaves[kind] : choices[kind];
        return expand(list[next() % list.length], depth - 1);
      });
    return `"use strict";\n${expand("S\nS", 3)}\nlinq\`from\``;
  });
}

test.each(["a.ts", "a.tsx", "a.jsx"])("the scanner finds the templates that TypeScript finds in %s", (name) => {
  const samples = fc.sample(programs(new SourceFile(name, "").dialect), {
    seed: Number(process.env.SEED ?? 1),
    numRuns: Number(process.env.RUNS ?? 400),
  });
  const wellFormed = samples.filter((text) => new SourceFile(name, text).parsed.program);
  expect(wellFormed.length).toBeGreaterThan(samples.length / 2);
  for (const text of wellFormed)
    expect(scannersTemplates(new SourceFile(name, text)), text).toEqual(parsersTemplates(name, text));
});

test.each(["`${o.if(4) / 2}/x`", "`${of / 2}/x`", 'type A = number\n/`/.test("");', "for await (a of /`/.b) /`/.c"])(
  "a template is found after %s, even while the file does not parse",
  (line) => {
    for (const rest of ["", "\nconst = ;"]) {
      const file = new SourceFile("a.ts", `${line}\nlinq\`from\`${rest}`);
      expect(file.slice(file.scanned.templates.at(-1))).toBe("`from`");
    }
  },
);

test("ordinary code is scanned without the parser", () => {
  const file = new SourceFile(
    "a.tsx",
    "const f = <T,>(a: T) => <b>{a / 2 / 3}</b>;\nif (/a/.test(b)) c = (d) / 2 / e;",
  );
  Object.defineProperty(file, "parsed", { get: () => expect.unreachable() });
  expect(file.scanned.tokens.filter(({ text }) => text === "/")).toHaveLength(4);
});
