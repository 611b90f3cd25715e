// Texts in which the words that came after version 0.1 stand wherever a name can, and in many places where none can.
import { randomOf } from "../fuzz/mutations.js";

export const NEW_WORDS = "take skip distinct limit offset top having sort not is like between".split(" ");

/** `N` is a name, `E` an expression, `Q` a query, `S` a statement, `M` a class's member, and `_` may break the line. */
const SHAPES = {
  N: [...NEW_WORDS, "take", "skip", "distinct", "take", "skip", "distinct", "by", "x"],
  E: "N;N;N;1;${h};N.N;E_(E);E_[E];E_-E;E_/ E;/a/.N;N_< N >_N;E as N;x<T>;E!;(E);[E, E];{ N: E, N };N => E;Q;Q;(Q);() => { S_S };() => { S_S };class { M_M }".split(
    ";",
  ),
  Q: [
    "from N in E_select E",
    "from N in E_select E",
    "from N in E_C_select E",
    "from N in E_group E_by E",
    "from N in E_select E_into N_select E",
  ],
  C: ["where E", "let N = E", "orderby E, E descending", "join N in E on E equals E", "from N in E"],
  S: [
    "const N = Q",
    "return Q",
    "x = Q",
    "E",
    "N",
    "N_E",
    "N = E",
    "N++",
    "N: S",
    "N_while (E) S",
    "if (E) S_else S",
    "let N",
    "N \\`\\`",
    "for (N of E) S",
  ],
  M: ["N = Q", "N = Q", "N", "N() {}", "N<T>() {}", "N!: T", "N?: T", "static N"],
};

export function textWithNewWords(seed) {
  const random = randomOf(seed);
  const expand = (symbol, depth) => {
    if (symbol === "_") return random.pick([" ", "\n"]);
    if (symbol === "E" && depth > 4) return expand("N", depth);
    if (symbol === "S" && depth > 6) return expand("N", depth);
    return random.pick(SHAPES[symbol]).replace(/[NEQCSM_]/g, (inner) => expand(inner, depth + 1));
  };
  return seed % 2 === 0 ? expand("Q", 1) : `from x in xs select () => { ${expand("S", 3)}\n${expand("S", 4)} }`;
}
