import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { linq } from "../../runtime/index.js";
import { parseXml, readXml, xml } from "../../xml/index.js";
import { endless, file, inChunks, latin1, utf16 } from "./support.js";

const TEXT = `<?xml version="1.0" encoding="UTF-8"?>
<!-- first -->
<Book xmlns="urn:book" xmlns:g="urn:geo">
  <Address id="3" g:id="g3" g:kind="home"><State>MD</State><g:Zip>226<!-- c -->78</g:Zip></Address>
  <?sort by-id?><Address id="4"><State>VA &amp; DC</State><Zip/></Address>
</Book>
`;
const names = (query) => [...query].map((element) => element.name);

describe("reading", () => {
  const document = parseXml(TEXT);

  test("a query builds XML from XML", () => {
    const zips = xml(
      "Zips",
      { count: 2 },
      linq`
      from a in ${document.descendants("Address")}
      where a.element("State")?.value === "MD"
      select ${xml}("Zip", { id: a.attribute("id") }, a.element("Zip")?.value)
    `,
    );
    expect(String(zips)).toBe(`<Zips count="2"><Zip id="3">22678</Zip></Zips>`);
  });

  test("a declaration holds for its element, wherever in the tag it stands", () => {
    const all = parseXml(
      `<p:a p:x="1" xmlns:p="1" xmlns="2" xml:lang="en"><p:b xmlns:p="3" xmlns=""><c/></p:b><p:d/><e/></p:a>`,
    ).descendants();
    expect(all.select((element) => element.namespace).toArray()).toEqual(["1", "3", "", "1", "2"]);
    expect([all.first().attribute("{1}x"), all.first().attribute("xml:lang")]).toEqual(["1", "en"]);
  });

  test("axes and names", () => {
    expect(names(document.descendants())).toEqual(["Book", "Address", "State", "Zip", "Address", "State", "Zip"]);
    expect(names(document.root.elements())).toEqual(["Address", "Address"]);
    expect(["Zip", "{urn:geo}Zip", "g:Zip", "{}Zip", "ip"].map((name) => document.descendants(name).count())).toEqual([
      2, 1, 1, 0, 0,
    ]);
    const zip = document.descendants("Zip").first();
    expect([zip.namespace, zip.parent.value, names(zip.ancestors())]).toEqual([
      "urn:geo",
      "MD22678",
      ["Address", "Book"],
    ]);
    expect(["id", "{urn:geo}id", "kind", "toString"].map((name) => zip.parent.attribute(name))).toEqual([
      "3",
      "g3",
      "home",
      undefined,
    ]);
    expect([document.root.attribute("g"), document.root.attributes().count()]).toEqual([undefined, 0]);
  });

  test.each([
    Buffer.from("\ufeff<a>é€</a>"),
    utf16("<a>é€</a>"),
    utf16("<a>é€</a>").swap16(),
    latin1(`<?xml version="1.0" encoding="windows-1252"?><a>é\x80</a>`),
    latin1(`<?xml version='1.0' encoding='ISO-8859-15'?><a>é\xa4</a>`),
    Buffer.from(`<?xml version="1.0" encoding="utf-16"?><a><![CDATA[é]]>&#x20ac;</a>`),
  ])("bytes are decoded by their mark or declaration: %#", async (bytes) => {
    expect(parseXml(bytes).root.value).toBe("é€");
    expect(parseXml(Buffer.from(String(parseXml(bytes)))).root.value).toBe("é€");
    expect((await readXml(inChunks(bytes, 1), "a").single()).value).toBe("é€");
  });

  test.each([
    ["", /empty/],
    ["<a>\n<b></a>", /line 2, column 7: The end tag does not match <b>/],
    ["<a><b>", /ends before <b> is closed/],
    ["<a>&nbsp;</a>", /&nbsp; is not declared/],
    ["<a>&constructor;</a>", /not declared/],
    ["<p:a/>", /prefix/],
    [`<r><a xmlns:p="u"/><b p:c="1"/></r>`, /prefix of 'p:c'/],
    [`<a xmlns:p="u" xmlns:q="u" p:b="1" q:b="2"/>`, /twice/],
    [`<a b="1" b="2"/>`, /Duplicate/],
    [`<p:a:b xmlns:p="u"/>`, /a colon/],
    [`<a xmlns:xml="u"/>`, /reserved/],
    [latin1("<a>\né</a>"), /line 2.*UTF-8.*declare/],
    ["orders.xml", /file's name/],
  ])("%j is refused", (source, message) => expect(() => parseXml(source)).toThrow(message));
});

describe("limits", () => {
  const withEntities = (declarations, body) => parseXml(`<!DOCTYPE a [${declarations}]><a>${body}</a>`).root.value;
  const tower = (height, width) =>
    `<!ENTITY e0 "ha">${Array.from({ length: height }, (_, n) => `<!ENTITY e${n + 1} "${`&e${n};`.repeat(width)}">`).join("")}`;

  test("entities of text are expanded", () => {
    expect(withEntities(`<!-- <!ENTITY b "no"> --><!ENTITY b '&#233;&amp;'><!ENTITY c "[&b;]">`, "&c;&lt;")).toBe(
      "[é&]<",
    );
    expect(withEntities(tower(3, 10), "&e3;")).toHaveLength(2000);
  });

  test("expansion is bounded", () => {
    expect(() => withEntities(tower(9, 10), "&e9;")).toThrow(/expands beyond the limit/);
    expect(() => withEntities(tower(5, 10), "&e5;".repeat(100))).toThrow(/expand beyond the limit/);
    expect(() => withEntities(tower(40, 1), "&e40;")).toThrow(/32 levels/);
    expect(() => withEntities(`<!ENTITY b "&b;">`, "&b;")).toThrow(/itself/);
  });

  test("an external entity is never read", () => {
    const declaration = `<!ENTITY b SYSTEM "${file("text")}">`;
    expect(() => withEntities(declaration, "&b;")).toThrow(/external/);
    expect(withEntities(declaration, "unused")).toBe("unused");
  });

  test("depth and length are bounded", async () => {
    const deepest = `${"<a>".repeat(1000)}x${"</a>".repeat(1000)}`;
    expect(String(parseXml(deepest))).toBe(deepest);
    await expect(readXml(endless("", "<a>"), "b").count()).rejects.toThrow(/1,000 levels/);
    await expect(readXml(endless("<a>", "x"), "b").count()).rejects.toThrow(/64 MB/);
  });
});

describe("writing", () => {
  test("a document is written as it was read", () => expect(String(parseXml(TEXT))).toBe(TEXT));

  test("changes keep comments and prefixes", () => {
    const document = parseXml(`<p:a xmlns:p="urn:p"><!--c--><p:b x="1" y="2">old</p:b><c/><c/></p:a>`);
    const b = document.root.element("b").setAttribute("x", 5).setAttribute("y", null);
    b.value = "<new>";
    for (const c of document.descendants("c")) c.remove();
    document.root.add(xml("{urn:p}d"), xml("p:e", { "p:z": true }));
    expect(String(document)).toBe(
      `<p:a xmlns:p="urn:p"><!--c--><p:b x="5">&lt;new&gt;</p:b><p:d/><p:e p:z="true"/></p:a>`,
    );
  });

  test("an element that has a place is copied, with its namespaces", () => {
    const document = parseXml(TEXT);
    const made = xml(
      "{urn:new}All",
      document.descendants("Zip"),
      parseXml("<plain/>").root,
      xml("inner", { "{urn:x}a": 1 }),
    );
    expect(
      parseXml(String(made))
        .descendants()
        .select((e) => e.namespace)
        .toArray(),
    ).toEqual(["urn:new", "urn:geo", "urn:book", "", "urn:new"]);
    expect(parseXml(String(made)).root.element("inner").attribute("{urn:x}a")).toBe("1");
    expect(String(document)).toBe(TEXT);
    const loop = xml("a");
    expect(String(loop.add(loop))).toBe("<a><a/></a>");
  });

  test("content is flattened", () =>
    expect(String(xml("a", [0, [null, new Set([false])]], undefined, { b: undefined, c: new Date(0) }))).toBe(
      `<a c="1970-01-01T00:00:00.000Z">0false</a>`,
    ));

  test("what XML cannot hold is refused", () => {
    expect(() => xml("a b")).toThrow(/not a name/);
    expect(() => xml("a", { 'b="1" c': 2 })).toThrow(/not a name/);
    expect(() => xml("a", "\0")).toThrow(/U\+0000/);
    expect(() => xml("a", Promise.resolve(1))).toThrow(/Await/);
    expect(() => String(xml("p:a"))).toThrow(/xmlns:p/);
  });

  test("any text reads back equal", () =>
    fc.assert(
      fc.property(fc.string({ unit: fc.constantFrom(..."a<>&\"'\n\r\t ]😀") }), (text) => {
        const { root } = parseXml(String(xml("a", { text }, text)));
        expect([root.value, root.attribute("text")]).toEqual([text, text]);
      }),
      { seed: 1 },
    ));
});

describe("readXml", () => {
  test("gives whole elements, under ancestors that hold nothing", async () => {
    const query = readXml(file(TEXT), "{urn:book}Address");
    const [first] = await query.toArray();
    expect([first.value, first.parent.name, first.parent.elements().count(), await query.count()]).toEqual([
      "MD22678",
      "Book",
      0,
      2,
    ]);
    expect(parseXml(String(first)).root.element("{urn:geo}Zip").value).toBe("22678");
  });

  test.each([1, 7, 1000])("gives nested matches in the document's order, in chunks of %i", async (size) =>
    expect(
      await readXml(inChunks(`<r>${" ".repeat(300)}<a>0</a><a>1<a>2</a>3</a><b><a>4</a></b></r>`, size), "a")
        .select((a) => a.value)
        .toArray(),
    ).toEqual(["0", "123", "2", "4"]),
  );

  test("gives what precedes a fault, and no part of what has it", async () => {
    for (const text of ["<r><a>1</a><a>2", "<r><a>1</a><a>2</r>"]) {
      const seen = [];
      await expect(
        (async () => {
          for await (const a of readXml(file(text), "a")) seen.push(a.value);
        })(),
      ).rejects.toMatchObject({ name: "XmlError" });
      expect(seen).toEqual(["1"]);
    }
  });

  test("streams, and with no name gives the root's children", async () =>
    expect(names(await readXml(endless("<r>", "<a><b/></a>")).take(2).toArray())).toEqual(["a", "a"]));
});

test("an element is written in the namespace that it reports", () => {
  const { root } = parseXml('<a:Root xmlns:a="urn:a"/>');
  root.add(xml("{urn:a}Outer", xml("Inner")));
  const namespaces = (top) =>
    top
      .descendants()
      .select((element) => element.namespace)
      .toArray();
  expect(namespaces(root)).toEqual(["urn:a", "urn:a"]);
  expect(namespaces(parseXml(String(root)).root)).toEqual(["urn:a", "urn:a"]);
});

test("refuses what it could only write wrongly", () => {
  expect(() => String(xml("a", { "xmlns:g": "urn:g", "g:id": 1, "{urn:g}id": 2 }))).toThrow(/'g:id' twice/);
  expect(String(xml("a", { "xmlns:g": "urn:g", "g:id": 1, id: 2 }))).toBe('<a xmlns:g="urn:g" g:id="1" id="2"/>');
  expect(() => String(xml("a", { "xmlns:xml": "urn:g" }))).toThrow(/does not allow xmlns:xml/);
  expect(() => xml("a", Buffer.from("hi"))).toThrow(/cannot hold this Buffer/);
  expect(() => parseXml('<!DOCTYPE a [<!ENTITY e "&#1;">]><a>&e;</a>')).toThrow(/&#1; is not a character/);
  expect(parseXml('<!DOCTYPE a [<!ENTITY e "&#9;">]><a>&e;</a>').root.value).toBe("\t");
});

test("an element's attributes are copied as attributes, and an object that looks like one is three", () => {
  const { root } = parseXml('<r xmlns:g="urn:geo" x="1" g:x="2" xml:lang="en"/>');
  const copy = parseXml(String(xml("copy", root.attributes()))).root;
  expect(copy.attributes().toArray()).toEqual(root.attributes().toArray());
  expect(String(xml("a", { ...root.attributes().first() }))).toBe('<a name="x" namespace="" value="1"/>');
});
