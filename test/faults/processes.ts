// Linux alone lists a process's children and sockets in files, so the tests that need them run only there.
import { readdirSync, readFileSync, readlinkSync } from "node:fs";

export const isLinux = process.platform === "linux";

function statusOf(pid) {
  try {
    const [state, parent] = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ").at(-1).split(" ");
    return { isAlive: state !== "Z", parent: Number(parent) };
  } catch {
    return { isAlive: false };
  }
}

export const isAlive = (pid) => statusOf(pid).isAlive;

export function childrenOf(parent) {
  return readdirSync("/proc")
    .map(Number)
    .filter((pid) => pid && statusOf(pid).parent === parent && isAlive(pid));
}

/** The rows of the kernel's tables for the sockets that a process has open. */
export function socketsOf(pid, tables) {
  const inodes = readdirSync(`/proc/${pid}/fd`).flatMap((fd) => {
    try {
      return /^socket:\[(\d+)\]$/.exec(readlinkSync(`/proc/${pid}/fd/${fd}`))?.[1] ?? [];
    } catch {
      return [];
    }
  });
  const present = readdirSync(`/proc/${pid}/net`).filter((table) => tables.includes(table));
  const rows = present.flatMap((table) => readFileSync(`/proc/${pid}/net/${table}`, "utf8").split("\n"));
  return rows.filter((row) => inodes.some((inode) => row.split(" ").includes(inode)));
}
