// A real VS Code for machines that cannot download or display the desktop one: code-server in headless Chromium.
import { type ChildProcessWithoutNullStreams, execFileSync, spawn } from "node:child_process";
import { appendFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { chromium, type Page } from "playwright-core";
import { chromiumOptions } from "../chromium.js";
import { lendKeyboard } from "./keyboard.js";
import { root } from "./package.js";
import { cacheFolder, createProfile, installedExtension, type Session } from "./session.js";

export interface Workbench {
  page: Page;
  /** Settles when the tests end, or the browser does. */
  exitCode: Promise<number>;
  close(): Promise<void>;
}

const installation = join(cacheFolder, "vscode");
const node = join(installation, "vscode-node/bin/node");
const START_LIMIT_MS = 120_000;
const SUITE_LIMIT_MS = 1_500_000;
const SERVER_FLAGS = [
  "--bind-addr=127.0.0.1:0",
  "--disable-update-check",
  "--disable-proxy",
  "--disable-workspace-trust",
  "--disable-getting-started-override",
  // Without this a release build silently ignores extensionDevelopmentPath and extensionTestsPath.
  "--vscode-option=enable-smoke-test-driver",
];

export async function testInCodeServer(session: Session, tests: string): Promise<boolean> {
  const workbench = await launchCodeServer(session, tests);
  const timer = setTimeout(() => {
    console.error(`The suite did not end within ${SUITE_LIMIT_MS / 1000} s.`);
    void workbench.close();
  }, SUITE_LIMIT_MS);
  const code = await workbench.exitCode;
  clearTimeout(timer);
  await workbench.close();
  return code === 0;
}

export async function launchCodeServer(session: Session, tests?: string): Promise<Workbench> {
  const browserOptions = chromiumOptions();
  execFileSync("bash", [join(root, "scripts/vscode/install-code-server.sh"), installation], { stdio: "inherit" });
  const keyboard = await lendKeyboard();
  const server = await startServer(session, keyboard.url);
  const browser = await chromium.launch(browserOptions);
  const page = await browser.newPage({ viewport: { width: 1200, height: 700 }, deviceScaleFactor: tests ? 1 : 2 });
  keyboard.page = page;

  // The workbench calls these two hooks when it runs extension tests.
  let finish: (code: number) => void;
  const exitCode = new Promise<number>((resolve) => (finish = resolve));
  await page.exposeFunction("codeAutomationExit", (code: number) => finish(code));
  await page.exposeFunction("codeAutomationLog", (_level: string, parts: unknown[]) =>
    appendFileSync(join(session.home, "workbench.log"), `${parts.join(" ")}\n`),
  );
  browser.on("disconnected", () => finish(1));

  const uri = (path: string): string => `vscode-remote://${server.host}${encodeURI(path)}`;
  const payload = [["skipWelcome", "true"]];
  if (tests) {
    payload.push(["extensionDevelopmentPath", uri(installedExtension(session))], ["extensionTestsPath", uri(tests)]);
  }
  const query = new URLSearchParams({ folder: session.workspace, payload: JSON.stringify(payload) });
  await page.goto(`http://${server.host}/?${query}`, { timeout: START_LIMIT_MS });
  return { page, exitCode, close: () => browser.close().finally(server.kill).finally(keyboard.close) };
}

async function startServer(session: Session, keyboard: string): Promise<{ host: string; kill(): void }> {
  const { home } = session;
  writeFileSync(join(home, "config.yaml"), "auth: none\n");
  const entry = join(installation, "code-server/out/node/entry.js");
  const args = [entry, `--config=${join(home, "config.yaml")}`, "--disable-telemetry", ...createProfile(session)];
  const env = {
    ...process.env,
    LINQUA_KEYBOARD: keyboard,
    EXTENSIONS_GALLERY: "{}",
    XDG_DATA_HOME: home,
    XDG_CACHE_HOME: home,
    XDG_CONFIG_HOME: home,
    // These would override --bind-addr, or hand the command to an editor that is already running.
    PORT: undefined,
    CODE_SERVER_HOST: undefined,
    VSCODE_IPC_HOOK_CLI: undefined,
  };
  execFileSync(node, [...args, "--install-extension", session.vsix], { env });

  // In a process group of its own, so that the extension host and the language servers end with it.
  const server = spawn(node, [...args, ...SERVER_FLAGS], { env, detached: true });
  const kill = (): void => {
    process.off("exit", kill);
    try {
      process.kill(-server.pid!, "SIGKILL");
    } catch {
      // It has already gone.
    }
  };
  process.once("exit", kill);
  return { host: await listeningAddress(server), kill };
}

function listeningAddress(server: ChildProcessWithoutNullStreams): Promise<string> {
  return new Promise((resolve, reject) => {
    let log = "";
    const read = (data: Buffer): void => {
      const address = /listening on http:\/\/(127\.0\.0\.1:\d+)\//.exec((log += data))?.[1];
      if (address) resolve(address);
    };
    server.stdout.on("data", read);
    server.stderr.on("data", read);
    server.once("exit", () => reject(new Error(`code-server exited:\n${log}`)));
    setTimeout(() => reject(new Error(`code-server did not start:\n${log}`)), START_LIMIT_MS).unref();
  });
}
