import { expect, test } from "vitest";
import { inferCsv } from "../../files/csv/infer.js";
import { readCsv } from "../../files/index.js";
import { file } from "./support.js";

test.each([
  [["1", "-20", "0"], "integer"],
  [["1", "", "2.50"], "number?"],
  [["1.234"], "number"],
  [["1,234", "1,234,567"], "integer"],
  [["0.30000000000000004"], "number"],
  [["9007199254740991"], "integer"],
  [["true", "FALSE"], "boolean"],
  [["2025-03-04", "2025-03-04T10:00:00+01:00"], "date"],
  [["03/04/2025", "13/04/2025"], "date"],
  [["20250304"], "integer"],
  [[""], "string?"],
  ...[
    ["1", "01234"],
    ["9007199254740993"],
    ["100000000000000000000"],
    ["0.12345678901234567891"],
    ["+442071234567"],
    ["12E3"],
    ["555 123 456"],
    ["1,234"],
    ["1.5", "2,5"],
    ["03/04/2025"],
    ["13/04/2025", "04/13/2025"],
    ["2025-02-30"],
    ["2025-03-04T10:00:00.123456Z"],
    ["2025-03-04", "1"],
    ["1", "NaN"],
    ["192.168.100.200"],
  ].map((cells) => [cells, "string"]),
])("%j is %s, and then reads", async (cells, type) => {
  const path = file(["x", ...cells].map((cell) => `k,"${cell}"\n`).join(""));
  const { options } = await inferCsv(path);
  expect(options.columns.x).toBe(type);
  expect(await readCsv(path, options).count()).toBe(cells.length);
});

test("names columns as properties, and keeps the file's conventions", async () =>
  expect(await inferCsv(file("Order ID;customerId;Unit Price (€);a b;a_b;Placed\n1;2;2,5;x;y;13.01.2025\n"))).toEqual({
    options: {
      columns: {
        orderId: "integer",
        customerId: "integer",
        unitPrice: "number",
        "a b": "string",
        a_b: "string",
        Placed: "date",
      },
      decimal: ",",
      dateOrder: "dmy",
    },
    rowCount: 1,
    notes: [],
  }));

test("says which option would type an ambiguous column", async () =>
  expect((await inferCsv(file("d\n03/04/2025\n"))).notes).toEqual([expect.stringMatching(/'d'.*'dateOrder'/)]));
