// The real keyboard and screen, which only code-server's runner lends.
import { setTimeout as sleep } from "node:timers/promises";
import { test } from "./cases.js";

const url = process.env.LINQUA_KEYBOARD;

async function order(body) {
  const response = await fetch(url, { method: "POST", body: JSON.stringify(body) });
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

/** A case that is skipped on the desktop. */
export const testOnScreen = (name, body) => test(name, url ? body : undefined);

export const press = (key) => order({ press: key });
export const click = (selector) => order({ click: selector });
/** The texts of the visible elements that match a selector. */
export const read = (selector) => order({ read: selector });
/** Saved only where LINQUA_SCREENSHOTS names a folder. */
export const screenshot = (name) => url && order({ screenshot: name });
export const suggestions = () => read(".suggest-widget.visible .monaco-list-row .label-name");

/** Types key by key. `pause` is waited before each Enter. */
export async function keys(text, { delay = 15, pause = 0 } = {}) {
  for (const [index, line] of text.split("\n").entries()) {
    if (index > 0) await sleep(pause).then(() => press("Enter"));
    await order({ type: line, delay });
  }
}
