import { execFileSync } from "node:child_process";

const LIST_ON_WINDOWS =
  "Get-CimInstance Win32_Process | % { '{0} {1} {2}' -f $_.ProcessId, $_.ParentProcessId, $_.CommandLine }";

function allProcesses() {
  const listing =
    process.platform === "win32"
      ? execFileSync("powershell", ["-NoProfile", "-Command", LIST_ON_WINDOWS], { encoding: "utf8" })
      : execFileSync("ps", ["-A", "-ww", "-o", "pid=,ppid=,args="], { encoding: "utf8" });
  return Array.from(listing.matchAll(/^\s*(\d+)\s+(\d+)\s+(.*)$/gm), ([, pid, parent, command]) => ({
    pid: Number(pid),
    parent: Number(parent),
    command: command.replaceAll("\\", "/"),
  }));
}

/** The ids of this window's Linqua servers. */
export function servers() {
  return allProcesses()
    .filter(({ parent, command }) => parent === process.pid && command.includes("/dist/server.cjs"))
    .map(({ pid }) => pid);
}

/** This window's TypeScript servers that have types. */
export function tsservers() {
  return allProcesses().filter(
    ({ parent, command }) =>
      parent === process.pid && command.includes("tsserver.js") && !command.includes("partialSemantic"),
  );
}

/** The ids of the engines that run from this window's copy of the extension, orphans included. */
export function engines() {
  const profile = __dirname.replaceAll("\\", "/").toLowerCase();
  return allProcesses()
    .filter(({ command }) => command.toLowerCase().includes(profile) && command.includes("/dist/engine/tsc"))
    .map(({ pid }) => pid);
}
