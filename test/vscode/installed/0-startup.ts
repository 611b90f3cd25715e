import assert from "node:assert/strict";
import { eventually, steadily, test } from "../support/cases.js";
import { expectSquiggles, hovers, open, withQuery } from "../support/editor.js";
import { engines, servers } from "../support/processes.js";

test("no engine starts until a file with a query is open", async () => {
  const plain = await open("plain.ts", 'export const ▮count: number = "one";\n');
  await eventually(() => assert.equal(servers().length, 1));
  await expectSquiggles(plain, ["count"]);
  assert.equal((await hovers(plain)).length, 1);
  await steadily(() => assert.deepEqual(engines(), []));

  await expectSquiggles(await open("first.ts", withQuery("from c in ${customers} select c.nmae")), ["nmae"]);
  assert.equal(engines().length, 1);
});
