import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { runInNewContext } from "node:vm";
import fc from "fast-check";
import { expect, test } from "vitest";
import { readCsv, writeCsv } from "../../files/index.js";
import { from } from "../../runtime/index.js";
import { xml } from "../../xml/index.js";
import { file, folder } from "./support.js";

async function written(rows, options?) {
  const path = file("old");
  await writeCsv(path, rows, options);
  return readFileSync(path, "utf8");
}

test("writes values, and guards text that looks like a formula", async () =>
  expect(
    await written([{ "=a": "=1+1", b: -5, c: "-5", d: null, e: new Date(0), f: 'x,"y"', g: from([1n]), h: " @x" }]),
  ).toBe(`'=a,b,c,d,e,f,g,h\n'=1+1,-5,'-5,,1970-01-01T00:00:00.000Z,"x,""y""","[""1""]",' @x\n`));

test("takes any sequence", async () => {
  expect(await written(readCsv(file("a;b\n1;2")))).toBe("a,b\n1,2\n");
  expect(await written(new Set([1, null]))).toBe('value\n1\n""\n');
  expect(await written(Promise.resolve([[1, 2]]))).toBe("1,2\n");
  expect(await written([{ a: 1, b: 2 }, { b: 3 }])).toBe("a,b\n1,2\n,3\n");
  expect(await written([], { columns: ["a"], bom: true })).toBe("\ufeffa\n");
});

test("a failure leaves the old file, and nothing beside it", async () => {
  const path = file("old");
  await expect(writeCsv(path, [{ a: 1 }, { a: 1, b: 2 }])).rejects.toThrow(/Row 2 has 'b'/);
  expect(readFileSync(path, "utf8")).toBe("old");
  expect(readdirSync(folder).filter((name) => name.endsWith(".tmp"))).toEqual([]);
});

test.skipIf(process.platform === "win32")(
  "rewrites the file that it reads, through a link, with its mode",
  async () => {
    const path = file("a\n1\n2\n");
    chmodSync(path, 0o600);
    symlinkSync(path, `${path}.link`);
    await writeCsv(`${path}.link`, readCsv(path).skip(1));
    expect([
      readFileSync(path, "utf8"),
      statSync(path).mode & 0o777,
      lstatSync(`${path}.link`).isSymbolicLink(),
    ]).toEqual(["a\n2\n", 0o600, true]);
  },
);

test("what is written reads back equal", () => {
  const text = fc
    .string({ unit: fc.constantFrom(...'ab,;|"\n\r\t \u00a0é😀'), maxLength: 6 })
    .filter((one) => !/^[\t\r]/.test(one));
  const date = fc.date({ min: new Date("0001-01-01"), max: new Date("9999-12-31"), noInvalidDate: true });
  const number = fc
    .oneof(
      fc.double({ noNaN: true, noDefaultInfinity: true }),
      fc.integer().map((n) => n / 1000),
    )
    .map((n) => n + 0);
  const row = fc.record({ s: text.map((one) => one || null), n: number, d: date }, { noNullPrototype: true });
  return fc.assert(
    fc.asyncProperty(fc.array(row, { minLength: 1 }), async (rows) => {
      const path = file("");
      await writeCsv(path, rows);
      expect(await readCsv(path, { columns: { s: "string?", n: "number", d: "date" } }).toArray()).toEqual(rows);
      expect(
        await readCsv(path)
          .select(({ s }) => s || null)
          .toArray(),
      ).toEqual(rows.map(({ s }) => s));
    }),
    { seed: 1, numRuns: 60 },
  );
});

test("a row whose data is not in its own properties is not written as an empty one", async () => {
  expect(await written([new URL("file:///a"), xml("b", 1), new Date(0)])).toBe(
    "value\nfile:///a\n<b>1</b>\n1970-01-01T00:00:00.000Z\n",
  );
  class Order {
    get id() {
      return 1;
    }
  }
  await expect(written([new Order()])).rejects.toThrow(/no properties of its own/);
  expect(await written([new Order()], { columns: ["id"] })).toBe("id\n1\n");
});

test("writes the objects and dates of another realm", async () =>
  expect(await written(runInNewContext("[{ a: { b: 1 }, c: new Date(0) }]"))).toBe(
    'a,c\n"{""b"":1}",1970-01-01T00:00:00.000Z\n',
  ));
