// Cases run in the extension host, whose `type` command passes by key bindings. This lends them the real keyboard.
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import type { Locator, Page } from "playwright-core";

type Order =
  { type: string; delay: number } | { press: string } | { read: string } | { click: string } | { screenshot: string };

export interface Keyboard {
  readonly url: string;
  page?: Page;
  close(): void;
}

export async function lendKeyboard(): Promise<Keyboard> {
  const server = createServer((request, response) => {
    json(request)
      .then((order) => carryOut(order as Order, keyboard.page!))
      .then(
        (result) => response.end(JSON.stringify(result ?? null)),
        (error: unknown) => response.writeHead(500).end(String(error)),
      );
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const keyboard: Keyboard = {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
    close: () => void server.close().closeAllConnections(),
  };
  return keyboard;
}

async function carryOut(order: Order, page: Page): Promise<unknown> {
  if ("type" in order) return page.keyboard.type(order.type, { delay: order.delay });
  if ("press" in order) return page.keyboard.press(order.press);
  // A webview is a frame within a frame.
  const find = (selector: string): Locator[] =>
    page.frames().map((frame) => frame.locator(selector).filter({ visible: true }));
  if ("read" in order)
    return (await Promise.all(find(order.read).map((it) => it.allInnerTexts().catch(() => [])))).flat();
  if ("click" in order) return Promise.any(find(order.click).map((it) => it.first().click({ timeout: 10_000 })));
  const folder = process.env.LINQUA_SCREENSHOTS;
  if (folder) await page.screenshot({ path: join(folder, `${order.screenshot}.png`) });
  return undefined;
}
