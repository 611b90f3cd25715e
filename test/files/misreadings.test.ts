import { expect, test } from "vitest";
import { readCsv, readJsonLines } from "../../files/index.js";
import { readXml } from "../../xml/index.js";
import { file } from "./support.js";

async function* streamOf(...chunks) {
  yield* chunks;
}

test("1.000 in an integer column is not taken for one without a cell that shows it", async () => {
  const read = (text, options?) =>
    readCsv(file(text), { columns: { n: "integer" }, ...options })
      .select(({ n }) => n)
      .toArray();
  await expect(read("a\tn\nx\t500\ny\t1.000\n")).rejects.toThrow(/line 3, column 'n'.*'decimal'/);
  expect(await read("a\tn\nx\t500\ny\t1.000\n", { decimal: "," })).toEqual([500, 1000]);
  expect(await read("a,n\nx,1.000\ny,2.0\n")).toEqual([1, 2]);
  expect(await read('a,n\nx,"1,000"\n')).toEqual([1000]);
});

test("a missing column is not read from another that is asked for", async () => {
  const columns = { _id: "string", id: "string?" } as const;
  expect(await readJsonLines(file('{"_id":"a"}\n{"_id":"b","ID":"c"}'), { columns }).toArray()).toEqual([
    { _id: "a", id: null },
    { _id: "b", id: "c" },
  ]);
  await expect(readCsv(file("_id,x\na,b"), { columns }).toArray()).rejects.toThrow(/no column 'id'/);
  expect(await readCsv(file("_id,ID\na,b"), { columns }).toArray()).toEqual([{ _id: "a", id: "b" }]);
});

test("a stream's long text is read a piece at a time", async () => {
  const rows = "<b>1</b>".repeat(9 * 1024 * 1024);
  expect((await readXml(streamOf(`<a>${rows}</a>`), "b").first()).value).toBe("1");
  const cell = "😀".repeat(40_000);
  expect(await readCsv(streamOf(`ab\n${cell}`)).toArray()).toEqual([{ ab: cell }]);
});

test("a stream of anything but bytes or text is an error, not an empty file", () =>
  expect(readJsonLines(streamOf({ a: 1 })).toArray()).rejects.toThrow(/bytes or text/));

test("remarks beside the first row do not make it the header", async () => {
  const read = (text, options?) => readCsv(file(text), options).toArray();
  expect(await read("Name,Email,,\nAnn,a@x,vip,call\nBob,b@x,,\n")).toMatchObject([{ Name: "Ann" }, { Name: "Bob" }]);
  expect(await read("Report,May,,\nName,Email,Kind,Note\nBob,b@x,vip,call\n")).toMatchObject([{ Name: "Bob" }]);
  expect(await read("tags\na|b|c\nd|e|f\n", { headerLine: 1 })).toEqual([{ tags: "a|b|c" }, { tags: "d|e|f" }]);
});
