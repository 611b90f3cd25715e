// For each format: a file of orders, and two ways to total it. Both build the same row for every order.
import { createReadStream } from "node:fs";
import { createRequire } from "node:module";
import { createInterface } from "node:readline";
import { parse } from "csv-parse";
import { SaxesParser } from "saxes";

const require = createRequire(import.meta.url);
const { readCsv, readJsonLines } = require("../../dist/files.cjs") as typeof import("../../files/index.js");
const { readXml } = require("../../dist/xml.cjs") as typeof import("../../xml/index.js");

export interface Order {
  id: number;
  customer: string;
  price: number;
  placed: Date;
  paid: boolean;
  note: string | null;
}

type Reader = (path: string, see: (order: Order) => void) => Promise<void>;

export interface Format {
  readonly start: string;
  readonly end: string;
  row(order: Record<keyof Order, string>): string;
  readonly linqua: Reader;
  readonly bare: Reader;
}

const columns = {
  id: "integer",
  customer: "string",
  price: "number",
  placed: "date",
  paid: "boolean",
  note: "string?",
} as const;

function orderOf(id: string, customer: string, price: string, placed: string, paid: string, note: string): Order {
  return {
    id: Number(id),
    customer,
    price: Number(price),
    placed: new Date(placed),
    paid: paid === "true",
    note: note || null,
  };
}

export const FORMATS: Readonly<Record<string, Format>> = {
  csv: {
    start: "id,customer,price,placed,paid,note\n",
    end: "",
    row: (o) => `${o.id},${o.customer},${o.price},${o.placed},${o.paid},${o.note && `"${o.note}"`}\n`,
    async linqua(path, see) {
      for await (const order of readCsv(path, { columns })) see(order);
    },
    async bare(path, see) {
      for await (const c of createReadStream(path).pipe(parse({ from: 2 })))
        see(orderOf(c[0], c[1], c[2], c[3], c[4], c[5]));
    },
  },
  jsonl: {
    start: "",
    end: "",
    row: (o) =>
      `${JSON.stringify({ ...o, id: Number(o.id), price: Number(o.price), paid: o.paid === "true", note: o.note || null })}\n`,
    async linqua(path, see) {
      for await (const order of readJsonLines(path, { columns })) see(order);
    },
    async bare(path, see) {
      for await (const line of createInterface({ input: createReadStream(path) })) {
        const o = JSON.parse(line);
        see({ id: o.id, customer: o.customer, price: o.price, placed: new Date(o.placed), paid: o.paid, note: o.note });
      }
    },
  },
  xml: {
    start: `<?xml version="1.0" encoding="UTF-8"?>\n<Orders>\n`,
    end: "</Orders>\n",
    row: (o) =>
      `  <Order id="${o.id}"><Customer>${o.customer}</Customer><Price>${o.price}</Price><Placed>${o.placed}</Placed><Paid>${o.paid}</Paid><Note>${o.note}</Note></Order>\n`,
    async linqua(path, see) {
      for await (const order of readXml(path, "Order")) {
        const text = (name: string): string => order.element(name)!.value;
        see(
          orderOf(order.attribute("id")!, text("Customer"), text("Price"), text("Placed"), text("Paid"), text("Note")),
        );
      }
    },
    async bare(path, see) {
      const parser = new SaxesParser({ xmlns: true });
      const o = { Order: "", Customer: "", Price: "", Placed: "", Paid: "", Note: "" };
      let text = "";
      parser.on("opentag", (tag) => {
        if (tag.local === "Order") o.Order = tag.attributes["id"]!.value;
        text = "";
      });
      parser.on("text", (more) => (text += more));
      parser.on("closetag", ({ local }) => {
        if (local === "Order") see(orderOf(o.Order, o.Customer, o.Price, o.Placed, o.Paid, o.Note));
        else if (local !== "Orders") o[local as keyof typeof o] = text;
      });
      for await (const chunk of createReadStream(path, "utf8")) parser.write(chunk);
      parser.close();
    },
  },
};
