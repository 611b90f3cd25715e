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
import { readCsv } from "linqua/files";
import { parseXml } from "linqua/xml";
import { orders } from "./orders.js";
const order: { id: number; price: number; placed: Date; note: string | null; zipCode: string } = await orders.first();
// @ts-expect-error
void (await orders.first()).note?.lenght;
console.log(JSON.stringify(order), orders instanceof AsyncQuery, parseXml("<a/>").descendants() instanceof Query);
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
