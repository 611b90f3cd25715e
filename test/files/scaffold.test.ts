import { readFileSync, readlinkSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scaffoldCsv } from "../../cli/scaffold-csv.js";
import { file, folder } from "./support.js";

test.skipIf(process.platform === "win32")("does not replace a file that it cannot read", async () => {
  const sample = file("id\n1\n", "orders.csv");
  const out = join(folder, "loop.ts");
  symlinkSync(out, out);
  await expect(scaffoldCsv(sample, { out })).rejects.toThrow(/Cannot tell whether/);
  expect(readlinkSync(out)).toBe(out);

  await scaffoldCsv(sample, { out: join(folder, "new.ts") });
  expect(readFileSync(join(folder, "new.ts"), "utf8")).toContain('id: "integer"');
});
