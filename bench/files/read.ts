// Reads one file in one way, in a process of its own, and prints what that took.
import { FORMATS } from "./formats.js";

export interface Reading {
  readonly cpuSeconds: number;
  readonly peakMegabytes: number;
  /** Of every value, so that two readings can be held equal. */
  readonly checksum: string;
}

const [format, reader, path] = process.argv.slice(2) as [string, "linqua" | "bare", string];
let [count, sum] = [0, 0];
const start = process.cpuUsage();
await FORMATS[format]![reader](path, ({ id, customer, price, placed, paid, note }) => {
  count++;
  sum += id + customer.length + price + placed.getTime() / 86_400_000 + Number(paid) + (note?.length ?? -1);
});
const { user, system } = process.cpuUsage(start);
const reading: Reading = {
  cpuSeconds: (user + system) / 1e6,
  peakMegabytes: process.resourceUsage().maxRSS / 1024,
  checksum: `${count} ${sum}`,
};
console.log(JSON.stringify(reading));
