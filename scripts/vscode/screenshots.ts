// npm run screenshots: retakes docs/images/ in a real VS Code with the packed extension.
import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Page } from "playwright-core";
import { launchCodeServer } from "./code-server.js";
import { hostTarget, packExtension, root } from "./package.js";
import { createWorkspace } from "./session.js";

const SOURCE = `import { linq } from "linqua";
import { customers, orders } from "./data";

export const topCities = linq\`
  from c in \${customers}
  join o in \${orders} on c.id equals o.customerId
  where o.freight > 100
  group o by c.city into g
  let total = g.sum(o => o.freight)
  orderby total descending
  take 5
  select { city: g.key, total }
\`;
`;

const ROWS = `
for (const [id, city] of ["Lisbon", "Oslo", "Graz", "Cork", "Lyon", "Turin"].entries()) {
  customers.push({ id, name: city, city, region: null });
  for (const freight of [480 - 61 * id, 312.5 - 17 * id]) orders.push({ customerId: id, freight, shipped: null });
}
`;

const settings = {
  "workbench.colorTheme": "Default Dark Modern",
  "workbench.activityBar.location": "hidden",
  "editor.fontFamily": "DejaVu Sans Mono, monospace",
  "editor.fontSize": 14,
  "editor.minimap.enabled": false,
  "editor.lightbulb.enabled": "off",
  "editor.occurrencesHighlight": "off",
  "editor.cursorBlinking": "solid",
  "editor.hover.above": false,
  "editor.stickyScroll.enabled": false,
  "breadcrumbs.enabled": false,
};

async function quickInput(page: Page, text: string): Promise<void> {
  await page.keyboard.press("F1");
  await page.locator(".quick-input-box input").fill(text);
  await page.locator(".quick-input-list .monaco-list-row.focused", { hasText: /\S/ }).waitFor();
  await page.waitForTimeout(700);
  await page.keyboard.press("Enter");
  await page.locator(".quick-input-widget").waitFor({ state: "hidden" });
}

/** Waits for the text to show in the widget, so that no picture is taken of a feature that is not working. */
async function shoot(page: Page, name: string, widget: string, text: string, height: number): Promise<void> {
  await page.locator(widget, { hasText: text }).first().waitFor();
  await page.waitForTimeout(1000);
  const editors = (await page.locator(".part.editor").boundingBox())!;
  await page.screenshot({ path: join(root, "docs/images", `${name}.png`), clip: { ...editors, height } });
  await page.keyboard.press("Escape");
}

async function takeScreenshots(page: Page): Promise<void> {
  const retype = async (line: number, column: number, length: number, text: string): Promise<void> => {
    await quickInput(page, `:${line}:${column}`);
    for (let i = 0; i < length; i++) await page.keyboard.press("Delete");
    await page.keyboard.type(text, { delay: 50 });
  };

  await page.locator(".explorer-item", { hasText: "report.ts" }).dblclick();
  await page.locator(".view-line", { hasText: "topCities" }).waitFor();
  await quickInput(page, ">View: Toggle Primary Side Bar Visibility");
  await page.setViewportSize({ width: 820, height: 600 });

  await retype(7, 11, "freight".length, "frieght");
  await page.keyboard.press("Escape");
  await page.locator(".squiggly-error").waitFor();
  await quickInput(page, ">Show or Focus Hover");
  await shoot(page, "diagnostic", ".monaco-hover", "does not exist", 300);

  await retype(7, 10, ".frieght".length, ".");
  await shoot(page, "completion", ".suggest-widget", "customerId", 300);
  await page.keyboard.insertText("freight");
  await page.locator(".squiggly-error").waitFor({ state: "detached" });

  await quickInput(page, ":9:15");
  await quickInput(page, ">Show or Focus Hover");
  await shoot(page, "hover", ".monaco-hover", "Grouping", 300);

  await page.keyboard.press("Control+S");
  await page.setViewportSize({ width: 1400, height: 600 });
  await quickInput(page, ">Linqua: Show Desugared");
  await shoot(page, "desugar", ".view-line", "groupBy", 340);

  await page.locator(".tab").last().click({ button: "middle" });
  await page.setViewportSize({ width: 1100, height: 390 });
  await page.locator(".codelens-decoration a", { hasText: "Run query" }).click();
  const grid = page.frameLocator("iframe.webview").frameLocator("iframe");
  await grid.locator("td", { hasText: "Lisbon" }).waitFor();
  await shoot(page, "grid", ".tab", "Query Rows", 330);
}

const home = mkdtempSync(join(tmpdir(), "linqua-"));
const vsix = join(home, "linqua.vsix");
await packExtension(hostTarget, vsix);
const workspace = createWorkspace(join(home, "shop"), { withLinqua: true });
writeFileSync(join(workspace, "report.ts"), SOURCE);
appendFileSync(join(workspace, "data.ts"), ROWS);

const workbench = await launchCodeServer({ home, workspace, vsix, settings });
try {
  await takeScreenshots(workbench.page);
} catch (error) {
  await workbench.page.screenshot({ path: join(home, "failure.png") });
  console.error(`The window at the time of the failure, and its logs, are in ${home}`);
  throw error;
} finally {
  await workbench.close();
}
rmSync(home, { recursive: true, force: true, maxRetries: 5 });
