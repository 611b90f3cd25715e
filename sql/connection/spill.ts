// A queue of batches of rows that takes flat memory, by keeping all but the first few in a file.
import { randomUUID } from "node:crypto";
import { closeSync, openSync, readSync, unlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { deserialize, serialize } from "node:v8";

const BATCHES_IN_MEMORY = 8;

/** It is filled whole, and then emptied. */
export class Spill {
  private readonly kept: unknown[][] = [];
  private readonly sizes: number[] = [];
  private file: number | undefined;
  private position = 0;

  push(rows: unknown[]): void {
    if (this.kept.length < BATCHES_IN_MEMORY) return void this.kept.push(rows);
    const bytes = serialize(rows);
    writeFileSync((this.file ??= namelessFile()), bytes);
    this.sizes.push(bytes.length);
  }

  shift(): unknown[] | undefined {
    if (this.kept.length > 0 || this.sizes.length === 0) return this.kept.shift();
    const bytes = Buffer.allocUnsafeSlow(this.sizes.shift()!);
    this.position += readSync(this.file!, bytes, 0, bytes.length, this.position);
    return deserialize(bytes);
  }

  close(): void {
    if (this.file !== undefined) closeSync(this.file);
    this.file = undefined;
  }
}

/** With no name, it cannot outlive the process. */
function namelessFile(): number {
  const path = join(tmpdir(), `linqua-${randomUUID()}`);
  const file = openSync(path, "wx+", 0o600);
  unlinkSync(path);
  return file;
}
