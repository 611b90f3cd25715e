import { existsSync, readdirSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { readCsv, readJsonLines } from "../../files/index.js";
import { endless, file, inChunks, latin1, utf16 } from "./support.js";

const columns = { id: "integer", name: "string", unitPrice: "number", placed: "date", note: "string?" } as const;
const CLEAN = "id,name,unitPrice,placed,note\n1,Café,1234.5,2025-03-04,5 €\n2,Bob,-7,2025-03-25,\n";
const ROWS = [
  { id: 1, name: "Café", unitPrice: 1234.5, placed: new Date("2025-03-04"), note: "5 €" },
  { id: 2, name: "Bob", unitPrice: -7, placed: new Date("2025-03-25"), note: null },
];
const SEMICOLONS = CLEAN.replaceAll(",", ";");
const read = (content, options?) => readCsv(file(content), options).toArray();
const column = async (type, cells, options = {}, delimiter = ",") => {
  const text = ["x", ...cells].map((cell) => `k${delimiter}"${cell}"\n`).join("");
  return (await read(text, { columns: { x: type }, ...options })).map((row) => row.x);
};

describe("a file as spreadsheets save it reads like a clean one", () => {
  test.each(
    Object.entries({
      clean: CLEAN,
      mark: `\ufeff${CLEAN}`,
      "UTF-16": utf16(CLEAN.replaceAll(",", "\t")),
      "UTF-16, high byte first": utf16(CLEAN).swap16(),
      "UTF-16 with no mark": utf16(CLEAN).subarray(2),
      "Windows-1252": latin1(CLEAN.replace("€", "\x80")),
      "mixed line ends": CLEAN.replace("\n", "\r").replace("\n", "\r\n").trimEnd(),
      "decimal commas": SEMICOLONS.replace("1234.5", "1.234,5"),
      "spaces between thousands": SEMICOLONS.replace("1234.5", "1\u202f234,5").replace("-7", "−7"),
      "commas between thousands": CLEAN.replace("1234.5", '"1,234.50"').replace("-7", "(7)"),
      "day first": CLEAN.replace(/2025-03-(\d\d)/g, "$1.03.2025"),
      "month first": CLEAN.replace(/2025-03-0?(\d+)/g, "3/$1/2025 12:00 AM"),
      "names of months": CLEAN.replace("2025-03-04", "4-Mar-2025").replace("2025-03-25", '"Tuesday, March 25, 2025"'),
      "empty rows": `\n${CLEAN.replaceAll("\n", "\n,,,,\n  \n\n")}`,
      title: `Orders, by day\n\n${SEMICOLONS}`,
      "title with a quote": `"Best" orders\n${CLEAN}`,
      "padded title and notes": `Orders,,,,\nExported,2025-01-01,,,\n${CLEAN}`,
      "stated delimiter": `sep=:\n${CLEAN.replaceAll(",", ":")}`,
      "delimiter ending each line": CLEAN.replaceAll("\n", ",\n"),
      "delimiter ending each row": CLEAN.replaceAll("\n", ",\n").replace(",\n", "\n"),
      spaces: CLEAN.replaceAll(",", " , ").replace("Bob", '"Bob"'),
    }),
  )("%s", async (_, content) => {
    expect(await read(content, { columns })).toEqual(ROWS);
    expect(await readCsv(inChunks(content, 1), { columns }).toArray()).toEqual(ROWS);
    expect((await read(content)).map((row) => [row.id, row.name, row.note])).toEqual([
      ["1", "Café", "5 €"],
      ["2", "Bob", ""],
    ]);
  });

  test("a header in any case and spacing", async () =>
    expect(await read(CLEAN.replace("id,name,unitPrice", "ID, Name ,Unit Price ($)"), { columns })).toEqual(ROWS));

  test("characters that are split between chunks", async () => {
    const text = "é€😀".repeat(100);
    for (const content of [`a\n${text}`, utf16(`a\n${text}`)])
      expect(await readCsv(inChunks(content, 7)).toArray()).toEqual([{ a: text }]);
  });

  test("line ends that change, and are split between chunks", async () => {
    const numbers = Array.from({ length: 600 }, (_, n) => n);
    const text = `s,n\n${numbers.map((n) => `"x",${n}${["\n", "\r\n", "\r"][Math.floor(n / 20) % 3]}`).join("")}`;
    const columns = { n: "integer" } as const;
    for (const size of [1, 2, 37]) {
      expect(
        await readCsv(inChunks(text, size), { columns })
          .select(({ n }) => n)
          .toArray(),
      ).toEqual(numbers);
      await expect(readCsv(inChunks(`${text}x,y`, size), { columns }).count()).rejects.toThrow(/line 602,/);
    }
  });

  test("Windows-1252 that shows late", async () =>
    expect((await read(latin1(`a\n${"plain text\n".repeat(8000)}Café`))).at(-1)).toEqual({ a: "Café" }));
});

describe("the header", () => {
  test.each([
    [",a\n0,1\n", [{ column1: "0", a: "1" }]],
    ["a,b\n", []],
    [
      "a,b,c\n1,,\n2,,\n",
      [
        { a: "1", b: "", c: "" },
        { a: "2", b: "", c: "" },
      ],
    ],
    ["a\nx;y\nz\n", [{ a: "x;y" }, { a: "z" }]],
    ["note\nx;y\nz;w\n", [{ note: "x;y" }, { note: "z;w" }]],
    [
      "a,b\n1,x;y;z\n2,x;y;z\n",
      [
        { a: "1", b: "x;y;z" },
        { a: "2", b: "x;y;z" },
      ],
    ],
    [
      "a;b, c, d\n1;2,5\n3;4\n",
      [
        { a: "1", "b, c, d": "2,5" },
        { a: "3", "b, c, d": "4" },
      ],
    ],
    ["Report\n\na,b\nx,y\n", [{ a: "x", b: "y" }]],
    ["Report\na,b\nx,1\n", [{ a: "x", b: "1" }]],
    ["Report\n\na\nx\n", [{ a: "x" }], { headerLine: 3 }],
    ["__proto__,b\n1,2\n", [JSON.parse('{"__proto__":"1","b":"2"}')]],
    ["price\n1,5\n2,25\n", [{ price: 1.5 }, { price: 2.25 }], { columns: { price: "number" } }],
    ["a,a,b\n1,2,3\n", [{ b: 3 }], { columns: { b: "integer" } }],
  ])("of %j", async (text, rows, options = undefined) => expect(await read(text, options)).toEqual(rows));
});

describe("what is ambiguous", () => {
  test("is an error that names the option", async () => {
    await expect(column("date", ["03/04/2025"])).rejects.toThrow(/line 2, column 'x'.*'dateOrder'/);
    await expect(column("date", ["25/04/25"])).rejects.toThrow(/'twoDigitYearsFrom'/);
    await expect(column("number", ["1,234"])).rejects.toThrow(/'decimal'/);
    await expect(column("number", ["1.234"], {}, ";")).rejects.toThrow(/'decimal'/);
  });

  test("is settled by the option", async () => {
    expect(await column("date", ["03/04/2025"], { dateOrder: "mdy" })).toEqual([new Date("2025-03-04")]);
    expect(await column("date", ["25/04/49", "25/04/50"], { twoDigitYearsFrom: 1950 })).toEqual([
      new Date("2049-04-25"),
      new Date("1950-04-25"),
    ]);
    expect(await column("number", ["1,234"], { decimal: "," })).toEqual([1.234]);
  });

  test("is settled by a cell far below, in a file or a stream", async () => {
    const text = `d;n\n${"03/04/2025;1.234\n".repeat(9000)}13/04/2025;0,5\n`;
    for (const source of [file(text), inChunks(text, 5000)]) {
      const rows = await readCsv(source, { columns: { d: "date", n: "number" } }).toArray();
      expect([rows.length, rows[0]]).toEqual([9001, { d: new Date("2025-04-03"), n: 1234 }]);
    }
  });

  test("is settled by another column", async () =>
    expect(await read("a,b\n03/04/2025,04/13/2025", { columns: { a: "date", b: "date" } })).toMatchObject([
      { a: new Date("2025-03-04") },
    ]));

  test("a column keeps to one convention", async () => {
    await expect(column("date", ["13/04/2025", "04/13/2025"])).rejects.toThrow(/line 3.*'dateOrder'/);
    await expect(column("number", ["1.5", "2,5"])).rejects.toThrow(/line 3.*'decimal'/);
  });
});

describe("cells", () => {
  test.each([
    ["number", "1.234", 1.234],
    ["number", "1.5e3", 1500],
    ["number", "12,34,567.5", 1234567.5],
    ["number", "5-", -5],
    ["integer", "1,234", 1234],
    ["integer", "12.0", 12],
    ["integer", "9007199254740991", 9007199254740991],
    ["boolean", "FALSE", false],
    ["boolean?", " ", null],
    ["date", "2024-02-29 10:11:12", new Date("2024-02-29T10:11:12Z")],
    ["date", "2025-03-04T10:11:12.345Z", new Date("2025-03-04T10:11:12.345Z")],
    ["date", "2025-03-04T10:11:12.5-05:30", new Date("2025-03-04T15:41:12.500Z")],
    ["date", "0099-01-01", new Date("0099-01-01")],
    ["date", "3/3/2025 1:05 pm", new Date("2025-03-03T13:05Z")],
  ])("%s reads %j", async (type, cell, value) => expect(await column(type, [cell])).toEqual([value]));

  test.each([
    ["number", "0x10"],
    ["number", "Infinity"],
    ["number", "1e999"],
    ["number", "1,2,3"],
    ["number", "-"],
    ["number", "10²"],
    ["number", "9007199254740993"],
    ["integer", "9007199254740993"],
    ["integer", "1.5"],
    ["integer", "1.234"],
    ["string", ""],
    ["boolean", "maybe"],
    ["date", "2025-02-29"],
    ["date", "2025-03-04 25:00"],
    ["date", "45720"],
    ["date", "4 Foo 2025"],
    ["date", "2025-03-04 10:00 EST"],
  ])("%s refuses %j", (type, cell) =>
    expect(column(type, [cell])).rejects.toMatchObject({ name: "FileError", line: 2, column: "x" }),
  );

  test("a quote inside a bare cell is text", async () =>
    expect(await read('a,b\n5" nail,1\n6" nail,2\n')).toEqual([
      { a: '5" nail', b: "1" },
      { a: '6" nail', b: "2" },
    ]));
});

describe("faults", () => {
  test.each(["\n", "\r\n", "\r"])("lines count titles, gaps and the %j inside cells", (end) =>
    expect(
      read('Title\n\na,n\n"x\n\ny",1\n\n,\n"z\nz",bad\n'.replaceAll("\n", end), {
        columns: { a: "string", n: "integer" },
      }),
    ).rejects.toThrow(/line 10, column 'n'/),
  );

  test.each([
    ["", /empty/],
    ["a,b\n1,2\n3\n", /line 3: The row has 1 cell/],
    ["a,b,c\n1,2,3\n1,Smith, J,\n", /line 3: The row has 4 cells/],
    ["a,b\n1,2,3,4\n5,6,7,8\n", /line 2: The row has 4 cells/],
    ['a,b\n1,"open\n2,x\n', /line 2, column 'b': A quote is opened/],
    ['a,b\n1,"open\n2,"x"\n', /line 2, column 'b': A quoted cell is not closed/],
    ["a,a\n1,2\n", /Two columns are named 'a'/],
    [Buffer.concat([Buffer.from("a\né\n"), latin1("é\n")]), /line 3.*UTF-8.*'encoding'/],
    [latin1("a\n\xcf\xf0\xe8\xe2\xe5\xf2\n"), /line 2.*'encoding'/],
    ["PK\x03\x04", /workbook/],
  ])("%j", (content, message) => expect(read(content)).rejects.toThrow(message));

  test("another code page is read when it is named", async () =>
    expect(await read(latin1("a\n\xcf\xf0\xe8\xe2\xe5\xf2\n"), { encoding: "windows-1251" })).toEqual([
      { a: "Привет" },
    ]));

  test("a missing column lists the header", () =>
    expect(read(CLEAN, { columns: { id: "integer", price: "number" } })).rejects.toThrow(
      /no column 'price'.*"unitPrice"/,
    ));

  test("wrong options are refused at the call", () => {
    expect(() => readCsv("x", { columns: { a: "int" } })).toThrow(/'a' has the type 'int'/);
    expect(() => readCsv("x", { separator: ";" })).toThrow(/no option 'separator'/);
  });

  test("the limits end an endless row", async () => {
    await expect(readCsv(endless("", "x")).count()).rejects.toThrow(/limit of 16 MB/);
    await expect(readCsv(endless(`a\n${"1\n".repeat(200)}`, ",")).count()).rejects.toThrow(/100,000 columns/);
    await expect(readJsonLines(endless('1\n"', "x")).count()).rejects.toThrow(/line 2.*limit of 16 MB/);
    expect((await read(`a\n${"x".repeat(2e6)}\n`))[0].a).toHaveLength(2e6);
  });
});

describe("the query", () => {
  test("reads the file afresh, and only as far as it must", async () => {
    const path = file("n\n1\nbad\n");
    const query = readCsv(pathToFileURL(path), { columns: { n: "integer" } });
    expect(await query.first()).toEqual({ n: 1 });
    writeFileSync(path, "n\n2\n");
    expect(await query.toArray()).toEqual([{ n: 2 }]);
    expect(await readCsv(endless("n\n", "1\n")).take(2).count()).toBe(2);
  });

  test.runIf(existsSync("/proc/self/fd"))("closes the file when it stops early or fails", async () => {
    const path = file(`n\n${"some text\n".repeat(20_000)}`);
    const before = readdirSync("/proc/self/fd").length;
    await readCsv(path).first();
    await expect(readCsv(path, { columns: { n: "date" } }).count()).rejects.toThrow(/not a date/);
    expect(readdirSync("/proc/self/fd").length).toBe(before);
  });

  test("refuses to read a stream twice", async () => {
    const query = readCsv(inChunks("a\n1\n", 2));
    expect(await query.count()).toBe(1);
    await expect(query.count()).rejects.toThrow(/only once/);
  });
});

describe("JSON Lines", () => {
  test("gives each line's value, and rounds no integer", async () =>
    expect(
      await readJsonLines(
        inChunks(utf16('{"id":12345678901234567890,"s":":1234567890123456789"}\r\n\r\n[1]\nnull'), 3),
      ).toArray(),
    ).toEqual([{ id: "12345678901234567890", s: ":1234567890123456789" }, [1], null]));

  test("converts columns", async () =>
    expect(
      await readJsonLines(file('{"At":"2025-03-04","n":1.234,"s":""}'), {
        columns: { at: "date", n: "number", s: "string", o: "integer?" },
      }).toArray(),
    ).toEqual([{ at: new Date("2025-03-04"), n: 1.234, s: "", o: null }]));

  test("names the line of a fault", async () => {
    await expect(readJsonLines(file("1\n\n{")).count()).rejects.toThrow(/line 3: The line is not one JSON value/);
    await expect(readJsonLines(file('{"n":1.5}'), { columns: { n: "integer" } }).count()).rejects.toThrow(
      /line 1, column 'n'/,
    );
  });
});
