// npm run test:vscode [-- PATTERN]
// Runs test/vscode/ in a real VS Code with the packed extension, or only the cases whose names match PATTERN.
// LINQUA_VSCODE=desktop or code-server chooses the VS Code. Unset, it is the desktop one where that can be had.
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { build } from "esbuild";
import { testInCodeServer } from "./code-server.js";
import { downloadDesktop, testOnDesktop } from "./desktop.js";
import { hostTarget, packExtension, root } from "./package.js";
import { createWorkspace, type Session } from "./session.js";

/** A folder of cases under test/vscode/ gets a window of its own. */
const WINDOWS = [
  { folder: "installed", withLinqua: true },
  { folder: "uninstalled", withLinqua: false },
];

async function chooseRunner(): Promise<(session: Session, tests: string) => Promise<boolean>> {
  const { LINQUA_VSCODE: choice, DISPLAY, WAYLAND_DISPLAY } = process.env;
  if (choice === "code-server") return testInCodeServer;
  if (choice === "desktop") return testOnDesktop;
  if (choice) throw new Error(`LINQUA_VSCODE is '${choice}', but must be 'desktop' or 'code-server'.`);
  if (process.platform !== "linux") return testOnDesktop;
  try {
    if (!DISPLAY && !WAYLAND_DISPLAY) throw new Error("there is no display");
    await downloadDesktop();
    return testOnDesktop;
  } catch (error) {
    console.log(`Using code-server, as desktop VS Code cannot be had (${String(error)}).`);
    return testInCodeServer;
  }
}

/** One module with every case of a folder, in the order of the files' names. */
async function bundleCases(folder: string, outfile: string, report: string): Promise<void> {
  const resolveDir = join(root, "test/vscode");
  const files = readdirSync(join(resolveDir, folder)).toSorted();
  const options = { report, filter: process.argv.slice(2).join(" ") };
  const contents = [
    ...files.map((file) => `import "./${folder}/${file}";`),
    `import { runCases } from "./support/cases.js";`,
    `export const run = () => runCases(${JSON.stringify(options)});`,
  ].join("\n");
  await build({
    stdin: { contents, resolveDir },
    outfile,
    bundle: true,
    platform: "node",
    external: ["vscode"],
    ignoreAnnotations: true, // Cases register by side effect, which package.json says no module has.
  });
}

const runInVSCode = await chooseRunner();
const scratch = realpathSync(mkdtempSync(join(tmpdir(), "linqua-")));
const vsix = join(scratch, "linqua.vsix");
await packExtension(hostTarget, vsix);

let results = "";
let everyWindowPassed = true;
for (const { folder, withLinqua } of WINDOWS) {
  const home = join(scratch, folder);
  const tests = join(home, "cases.cjs");
  const report = join(home, "report.txt");
  mkdirSync(home);
  await bundleCases(folder, tests, report);
  const workspace = createWorkspace(join(home, "workspace"), { withLinqua });
  console.log(`\ntest/vscode/${folder}`);
  const passed = await runInVSCode({ home, workspace, vsix }, tests);
  const reported = existsSync(report);
  const text = reported ? readFileSync(report, "utf8") : "FAIL VS Code ran no case\n";
  process.stdout.write(text);
  results += text;
  everyWindowPassed &&= passed && reported;
}

const count = (line: RegExp): number => results.match(line)?.length ?? 0;
const succeeded = everyWindowPassed && count(/^ok /gm) > 0;
if (succeeded) rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
else console.log(`\nThe workspaces and VS Code's logs are kept in ${scratch}`);
console.log(`\n${count(/^ok /gm)} passed, ${count(/^FAIL /gm)} failed`);
process.exitCode = succeeded ? 0 : 1;
