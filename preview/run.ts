// Starts the process that runs a query, and ends it.
import { fork, type ChildProcess } from "node:child_process";
import { mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { ReadRequest, Runnable, ToGrid } from "./messages.js";

export interface RunOptions {
  /** The built preview/runner.ts. */
  readonly runner: string;
  readonly cwd: string;
  /** The texts of other files that have yet to be saved, by path. */
  readonly unsaved: Readonly<Record<string, string>>;
  readonly receive: (message: ToGrid) => void;
  /** Given what the program prints. */
  readonly print: (text: string) => void;
}

export class Run {
  private readonly child: ChildProcess;
  private hasEnded = false;

  constructor(
    runnable: Runnable,
    private readonly options: RunOptions,
  ) {
    const { runner, cwd, unsaved, receive, print } = options;
    // The loader knows files by their real paths, and the one that is run must never be read from disk.
    const path = realpathSync(runnable.path);
    const others = Object.entries(unsaved).map(([name, text]) => [realpathSync(name), text]);
    const folder = realpathSync(mkdtempSync(join(tmpdir(), "linqua-run-")));
    const [texts, order] = [join(folder, "unsaved.json"), join(folder, "runnable.json")];
    const probe = join(folder, "probe.mts");
    writeFileSync(probe, "export default false;");
    const replaced = { ...Object.fromEntries(others), [path]: runnable.text, [probe]: "export default true;" };
    writeFileSync(texts, JSON.stringify(replaced));
    writeFileSync(order, JSON.stringify({ ...runnable, path }));

    // The user's own Node, since a database's native driver is built for that one and not for the editor's.
    this.child = fork(runner, [order, probe], {
      cwd,
      execPath: "node",
      execArgv: ["--import", pathToFileURL(runnable.loader).href],
      env: { ...process.env, LINQUA_UNSAVED: texts, LINQUA_READ_ONLY: "1" },
      stdio: ["ignore", "pipe", "pipe", "ipc"],
    });
    for (const stream of [this.child.stdout, this.child.stderr]) stream?.setEncoding("utf8").on("data", print);
    this.child.on("message", (message) => this.hasEnded || receive(message as ToGrid));
    this.child.on("error", ({ code, message }: NodeJS.ErrnoException) =>
      this.end(code === "ENOENT" ? "Running a query takes Node.js, which is not on the PATH." : message),
    );
    this.child.on("close", (code, signal) => {
      rmSync(folder, { recursive: true, force: true });
      this.end(`The process ended (${signal ?? `exit code ${code}`}). What it printed is in Linqua's output.`);
    });
  }

  read(request: ReadRequest): void {
    if (!this.hasEnded) this.child.send(request);
  }

  /** Without a message, nothing more is received. */
  end(message?: string): void {
    if (this.hasEnded) return;
    this.hasEnded = true;
    // A query that loops for ever would handle no other signal.
    this.child.kill("SIGKILL");
    if (message) this.options.receive({ type: "ended", message });
  }
}
