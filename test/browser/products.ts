// Starts examples/products, and uses it in Chromium. SCREENSHOTS names a folder to save pictures in.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { after, test } from "node:test";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";
import { chromiumOptions } from "../../scripts/chromium.js";

const cwd = fileURLToPath(new URL("../..", import.meta.url));
const browser = await chromium.launch(chromiumOptions());
const server = spawn(process.execPath, ["dist/cli.js", "run", "examples/products/server.ts"], {
  cwd,
  env: { ...process.env, PORT: "0" },
  stdio: ["ignore", "pipe", "inherit"],
});
after(() => browser.close().finally(() => server.kill()));
const [greeting] = await Promise.race([once(server.stdout, "data"), once(server, "exit")]);
const address = /http:\S+/.exec(greeting)?.[0];
assert.ok(address, "the server did not start");

/** Each has a context of its own, as a second browser would. */
async function open(context) {
  const page = await browser.newPage({ viewport: { width: 860, height: 600 } });
  const errors = [];
  page.on("pageerror", (error) => errors.push(error));
  context.after(() => page.close().then(() => assert.deepEqual(errors, [])));
  await page.goto(address);
  await page.getByText("Page 1 of 3, 24 in all").waitFor();
  return page;
}

const press = (page, name) => page.getByRole("button", { name, exact: true }).click();
const names = (page) => page.locator("tbody td:first-child").allTextContents();
const rowIs = (page, name) => page.getByRole("row", { name }).waitFor();
const picture = (page, name) =>
  process.env.SCREENSHOTS && page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`) });

async function edit(page, product, values) {
  await press(page, `Edit ${product}`);
  for (const [label, value] of Object.entries(values)) await page.getByLabel(label, { exact: true }).fill(value);
}

test("the example checks", () => {
  const args = ["dist/cli.js", "check", "-p", "examples/products", "--warnings"];
  assert.match(execFileSync(process.execPath, args, { cwd, encoding: "utf8" }), /: no errors\.\n$/);
});

test("the grid filters, sorts and pages", async (context) => {
  const page = await open(context);
  await page.getByLabel("Show").selectOption("Tea");
  await page.getByText("Page 1 of 2, 12 in all").waitFor();
  await press(page, "Price");
  await press(page, "Price");
  await page.locator("[aria-sort=descending]").waitFor();
  assert.deepEqual((await names(page)).slice(0, 3), ["Matcha", "Oolong", "Darjeeling"]);
  await picture(page, "grid");
  await press(page, "Next");
  await page.getByText("Page 2 of 2").waitFor();
  assert.deepEqual(await names(page), ["Ceylon", "Rooibos"]);
  assert.ok(await page.getByRole("button", { name: "Next" }).isDisabled());
});

test("a broken rule is shown by its field, and the mended row is saved", async (context) => {
  const page = await open(context);
  await edit(page, "Assam", { Price: "0" });
  await page.getByLabel("Discontinued").check();
  await press(page, "Save");
  await page.locator("#price[aria-invalid=true] + p", { hasText: "must be above zero" }).waitFor();
  assert.match(await page.textContent("#discontinued + p"), /on order cannot be discontinued/);
  assert.equal(await page.textContent("#name + p"), "");
  await picture(page, "rule");
  await page.getByLabel("Price").fill("7");
  await page.getByLabel("On order").fill("0");
  await page.getByLabel("Name").fill("Assam <b>");
  await press(page, "Save");
  await rowIs(page, "Assam <b> Tea 7.00 0 Discontinued");
});

test("a second browser's edit is a conflict, which is settled either way", async (context) => {
  const [first, second] = [await open(context), await open(context)];
  await edit(first, "Ceylon", { Price: "8" });
  await edit(second, "Ceylon", { Price: "9", "On order": "4" });
  await press(second, "Save");
  await rowIs(second, "Ceylon Tea 9.00 4");
  await press(first, "Save");
  await first.getByText("Price: 5.90 → 9.00").waitFor();
  await picture(first, "conflict");
  await press(first, "Keep my changes");
  await rowIs(first, "Ceylon Tea 8.00 4");

  await edit(second, "Ceylon", { Price: "10" });
  await press(second, "Save");
  await press(second, "Take theirs");
  assert.equal(await second.getByLabel("Price").inputValue(), "8");
  await press(second, "Save");
  await rowIs(second, "Ceylon Tea 8.00 4");
});

test("a bad request is refused with its cause", async () => {
  const unlisted = await fetch(`${address}products?sort=id`);
  assert.equal(unlisted.status, 400);
  assert.match((await unlisted.json()).message, /sort/);
  assert.equal((await fetch(`${address}products`, { method: "PUT", body: "{" })).status, 400);
});
