import { describe, test } from "vitest";
import { useEditor } from "../support/editor.js";
import { IMPORTS } from "../support/project.js";

const editor = useEditor();
const expectInFile = (code) => editor.open("query.ts", IMPORTS + code).expectErrors();

describe("join keys", () => {
  test("of generic rows may be equal", () =>
    expectInFile(`export function f<A extends Record<K, unknown>, B extends Record<K, unknown>, K extends string, S extends string>(as: A[], bs: B[], k: K, s: S) {
      linq\`from a in as join b in bs on a[\${k}] equals b[\${k}] select a\`;
      linq\`from a in as join b in bs on [a[k], 1] equals [b[k], 1] select a\`;
      linq\`from a in as join b in bs on { k: a } equals { k: b } select a\`;
      linq\`from a in as join p in people on a[k] equals p.id select a\`;
      linq\`from a in as join b in bs on «[a[k], 1] equals [b[k], "1"]» select a\`;
      linq\`from a in as join p in people on «s equals p.id» select a\`;
    }`));

  test("are compared as values", () =>
    expectInFile(`enum A { X = "x" } enum B { X = "x" } enum C { Y = "y" }
      declare const rows: { a: A; b: B; c: C; at: number[] }[];
      linq\`from r in rows join s in rows on r.a equals s.b join p in people on r.at equals [p.id, 1] select r\`;
      linq\`from r in rows join s in rows on «r.a equals s.c» join p in people on «r.at equals [p.name]» select r\`;`));
});
