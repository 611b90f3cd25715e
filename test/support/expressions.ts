// Generates TypeScript expressions as text. Operands are not parenthesised, so precedence is put to the test.
import fc from "fast-check";

const oneOf = (words) => fc.constantFrom(...words.split(/\s+/));

/** Fills each `%e` (expression), `%t` (type), `%s` (statement), `%p` (parameter) and `%n` (name) of some shape. */
function shaped(tie, shapes) {
  const parts = { e: "expression", t: "type", s: "statement", p: "parameter", n: "name" };
  return fc.oneof(
    ...shapes.map((shape) =>
      fc
        .tuple(...shape.split(/%([etspn])/).map((part, index) => (index % 2 ? tie(parts[part]) : fc.constant(part))))
        .map((pieces) => pieces.join("")),
    ),
  );
}

const BINARY = "+ - * / % ** < > <= >= << >> >>> == === != !== & | ^ && || ?? in instanceof = += >>= >>>= ??= /=";
const EXPRESSIONS = [
  ...BINARY.split(" ").map((operator) => `%e ${operator} %e`),
  ["%e<%e", "%e>%e", "%e/(%e)", "%e /* c */ + %e", "%e // c\n + %e", "%e\n.x", "%e ? %e : %e", "%e?.5:%e"],
  ["!%e", "- %e", "~%e", "typeof %e", "void %e", "delete %e.x", "%n++", "--%n", "<%t>%e"],
  ["(%e)", "(%e, %e)", "%e.%n", "%e.class", "%e?.%n", "%e[%e]", "%e?.[%e]", "%e!", "%e!.x"],
  ["%e()", "%e(%e, ...%e,)", "%e?.(%e)", "%e<%t>(%e)", "%e<%t, %t>()", "%e?.<%t>()", "(%n<%t>)"],
  [
    "new %n",
    "new %n(%e)",
    "new %n.x<%t>(%e)",
    "new (%e)()",
    "import(%e)",
    "%e as %t",
    "%e satisfies %t",
    "%e as const",
  ],
  ["[]", "[%e, , ...%e]", "[,]", "{}", "{ %n }", "{ %n: %e, 'a': %e, 1: %e, [%e]: %e, ...%e, }", "({ %n = %e } = %e)"],
  ["{ %n(%p) { %s } }", "{ get %n() { %s }, set x(v) {}, async *[%e]<T>(): %t { yield %e; yield* %e } }"],
  ["`a${%e}b${%e}`", "%n`a${%e}`", "%n<%t>`a`"],
  ["%n => %e", "() => %e", "(%p, %p) => %e", "(%p): %t => %e", "(...r) => { %s }", "<T,>(%p) => %e"],
  ["async %n => await %e", "async (%p) => { %s %s }", "<const T extends %t = %t>(x): x is %t => %e"],
  [
    "%e ? (%n) : %n => %e",
    "%e ? (%n): %t => %e : %e",
    "function (%p) { %s }",
    "async function* f<T>(this: %t): %t { %s }",
  ],
  "class A<T> extends %n<%t> implements B, C { static x = %e; #y?: %t; [k: string]: %t; static { %s } constructor(private a: %t) {} get z() { return #y in %n } }",
].flat();
const TYPES = [
  ["%t[]", "%t | %t", "%t & %t", "(%t)", "Map<%t, %t>", "Array<Array<%t>>", "%t[%t]", "keyof %t", "readonly %t[]"],
  [
    "[%t, %t?, ...%t]",
    "[a: %t, b?: %t]",
    "{}",
    "{ a: %t; readonly b?: %t, m<T>(%p): %t; (): %t; new (): %t; [k: string]: %t }",
  ],
  [
    "{ -readonly [K in %t as %t]+?: %t }",
    "(%p) => %t",
    "new () => %t",
    "abstract new () => %t",
    "<T>(x: T) => asserts x is %t",
  ],
  [
    "%t extends %t ? %t : %t",
    "%t extends [infer U extends %t] ? U : %t",
    "`a${%t}`",
    "typeof %n.x",
    "import('m').X<%t>",
  ],
].flat();
const STATEMENTS = [
  [
    "%e;",
    "return %e;",
    "return\n",
    "throw %e\n",
    "const %n = %e, [a, , b = %e] = %e;",
    "let x!: %t;",
    "var { a: [b], ...c } = %e\n",
  ],
  [
    "if (%e) %s else %s",
    "if (%e) /'/.test(%e);",
    "{ %s } /[/]/.test(%e);",
    "while (%e) %s",
    "do %s while (%e)\n",
    "a: for (;;) { break a; }",
  ],
  [
    "for (let i = %e; %e; %e) %s",
    "for (const x of %e) %s",
    "for (const k in %e) %s",
    "for (x in %e) %s",
    "for (x of %e) %s",
  ],
  ["switch (%e) { case %e: %s default: %s }", "try { %s } catch (e: any) { %s } finally { %s }", "try {} catch {}"],
  [
    "function f(%p): %t;\nfunction f() { %s }",
    "abstract class K { abstract m(): %t }",
    "type X<T> = %t;",
    "interface I extends J { a: %t }",
  ],
  ["enum E { A = %e, 'b' }", "const enum F {}", "using r = %e;"],
].flat();
const PARAMETERS = ["%n", "%n: %t", "%n?: %t", "%n = %e", "{ a, b: c = %e }: %t", "[a, ...b]"];

export const { expression: anyExpression } = fc.letrec((tie) => {
  const nested = (leaf, shapes) =>
    fc.oneof({ depthIdentifier: "syntax", maxDepth: 4 }, leaf, { arbitrary: shaped(tie, shapes), weight: 3 });
  const literals = String.raw`0 1.5e-3 .5 0xFF 1_000n "a\"b" 'where' /a[/"]\/(x)/gu true null undefined this import.meta ${"`t`"}`;
  return {
    name: oneOf(
      "a b select where group on by into left equals take skip distinct not top like async of as type get größe 名前 $ \\u0061",
    ),
    expression: nested(fc.oneof(tie("name"), oneOf(literals)), EXPRESSIONS),
    type: nested(oneOf("T string void null this a.B 'x' 1 -1"), TYPES),
    statement: nested(fc.constant(";"), STATEMENTS),
    parameter: nested(fc.constant("p"), PARAMETERS),
  };
});
