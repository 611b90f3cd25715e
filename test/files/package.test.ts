// The built entries, as a user's project meets them.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { runInNewContext } from "node:vm";
import { build } from "esbuild";
import { afterAll, expect, test } from "vitest";
import { createProject, root } from "../support/project.js";

const examplesOf = (page) =>
  [...readFileSync(join(root, page), "utf8").matchAll(/^```ts\n([^]*?)^```/gm)].map(([, code]) => code);
const [parsing, streaming] = examplesOf("docs/xml.md");
const project = createProject({
  "orders.csv": "id;price;placed;note;Zip Code\n1;12,5;25.03.2025;;01234\n2;3;01.04.2025;x;22678\n",
  "large.xml": "<r><Address><Zip>99</Zip></Address></r>",
  "files.ts": examplesOf("docs/files.md")[0],
  "parsing.ts": parsing,
  "streaming.ts": streaming,
  "main.ts": `import "./files.js";
import "./parsing.js";
import "./streaming.js";
import { AsyncQuery, Query } from "linqua";
import { readCsv, writeCsv } from "linqua/files";
import { parseXml } from "linqua/xml";
import { orders } from "./orders.js";
const order: { id: number; price: number; placed: Date; note: string | null; zipCode: string } = await orders.first();
// @ts-expect-error
void (await orders.first()).note?.lenght;
console.log(JSON.stringify(order), orders instanceof AsyncQuery, parseXml("<a/>").descendants() instanceof Query);
export async function write(names: string[], unknown: unknown[], loose: any[]) {
  const rows: ({ id: number; note?: string } | { id: number; price: number })[] = [];
  await writeCsv("out.csv", rows, { columns: ["id", "note", "price"], bom: true });
  // @ts-expect-error
  await writeCsv("out.csv", rows, { columns: ["id", "ntoe"] });
  await writeCsv("out.csv", orders, { columns: ["zipCode"] });
  // @ts-expect-error
  await writeCsv("out.csv", orders, { columns: ["zip"] });
  await writeCsv("out.csv", rows, { columns: names });
  await writeCsv("out.csv", [[1, 2]], { columns: ["x", "y"] });
  await writeCsv("out.csv", [new Map([["x", 1]])], { columns: ["x"] });
  await writeCsv("out.csv", [1, new Date()], { columns: ["value"] });
  await writeCsv("out.csv", [{ 2025: 1 }], { columns: ["2025"] });
  await writeCsv("out.csv", [], { columns: ["x"] });
  await writeCsv("out.csv", unknown, { columns: ["x"] });
  await writeCsv("out.csv", loose, { columns: ["x"] });
  await writeCsv("out.csv", rows as object[], { columns: ["x"] });
  await writeCsv("out.csv", readCsv("in.csv"), { columns: ["x"] });
}
export const save = <T>(rows: T[], columns: string[]) => writeCsv("out.csv", rows, { columns });
export const saveIds = <T extends { id: number }>(rows: T[]) => writeCsv("out.csv", rows, { columns: ["id"] });
export const report: Promise<string[]> = readCsv("report.csv").select((row) => row["id"]!).toArray();`,
});
afterAll(() => project.remove());

test("a scaffolded file and the manual's examples check and run", () => {
  expect(project.linqua("scaffold", "orders.csv", "--out", "orders.ts")).toMatchObject({ status: 0, stderr: "" });
  expect(project.linqua("scaffold", "orders.csv", "--out", "main.ts").stderr).toMatch(/--force/);
  expect(project.linqua("check").stdout).toMatch(/: no errors\.\n$/);
  const { stdout, stderr } = project.linqua("run", "main.ts");
  expect(stderr).toBe("");
  expect(stdout).toContain(`<Zips><Zip id="3">22678</Zip></Zips>\n`);
  expect(stdout).toContain("99\n");
  expect(stdout).toContain(
    `{"id":1,"price":12.5,"placed":"2025-03-25T00:00:00.000Z","note":null,"zipCode":"01234"} true true`,
  );
});

test("linqua/xml bundles for a browser, and runs without Node's globals", async () => {
  const { outputFiles } = await build({
    stdin: {
      contents: `import { parseXml, readXml } from "./dist/xml.js"; done(parseXml(bytes).descendants("b").first().value, () => readXml("a.xml"));`,
      resolveDir: root,
    },
    bundle: true,
    platform: "browser",
    write: false,
  });
  let results;
  runInNewContext(outputFiles[0].text, {
    TextDecoder,
    bytes: Buffer.from("<a><b>é</b></a>"),
    done: (...all) => (results = all),
  });
  expect(results[0]).toBe("é");
  expect(results[1]).toThrow(/no file system/);
});
