// Files as people save them. Text is handled without its byte order mark, as editors and TypeScript handle it.
import { randomBytes } from "node:crypto";
import {
  accessSync,
  chmodSync,
  chownSync,
  constants,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { realPath } from "./paths.js";

const MARKS = {
  "utf-8 with mark": Buffer.from([0xef, 0xbb, 0xbf]),
  "utf-16le": Buffer.from([0xff, 0xfe]),
  "utf-16be": Buffer.from([0xfe, 0xff]),
  "utf-8": Buffer.alloc(0),
} as const;

export type Encoding = keyof typeof MARKS;

export interface DecodedFile {
  readonly text: string;
  readonly encoding: Encoding;
  /** False if the bytes are not valid in the encoding, so that writing the text back would change them. */
  readonly lossless: boolean;
}

export function decode(bytes: Buffer): DecodedFile {
  const encodings = Object.keys(MARKS) as Encoding[];
  const encoding = encodings.find((name) => MARKS[name].equals(bytes.subarray(0, MARKS[name].length)))!;
  const content = bytes.subarray(MARKS[encoding].length);
  if (encoding.startsWith("utf-8")) {
    const text = content.toString("utf8");
    // Zero bytes throughout mean UTF-16 without a mark, which TypeScript cannot read either.
    const isUnmarkedUtf16 = content.length > 3 && (content[0] === 0 || content[1] === 0);
    return {
      text,
      encoding,
      lossless: !isUnmarkedUtf16 && (!text.includes("\uFFFD") || content.equals(Buffer.from(text))),
    };
  }
  const units = Buffer.from(content.subarray(0, content.length & ~1));
  const text = (encoding === "utf-16be" ? units.swap16() : units).toString("utf16le");
  return { text, encoding, lossless: units.length === content.length };
}

export function encode(text: string, encoding: Encoding): Buffer {
  const content = Buffer.from(text, encoding.startsWith("utf-8") ? "utf8" : "utf16le");
  return Buffer.concat([MARKS[encoding], encoding === "utf-16be" ? content.swap16() : content]);
}

export function readText(path: string): string | undefined {
  try {
    return decode(readFileSync(path)).text;
  } catch {
    return undefined;
  }
}

/** A reader sees the old file or the new one, never a part. The mode stays, and so does a symbolic link to it. */
export function replaceFile(path: string, bytes: Buffer): void {
  const target = realPath(path);
  accessSync(target, constants.W_OK);
  const temporary = join(dirname(target), `.${basename(target)}.${randomBytes(4).toString("hex")}.tmp`);
  try {
    writeFileSync(temporary, bytes, { flag: "wx", mode: 0o600, flush: true });
    const { mode, uid, gid } = statSync(target);
    // Run as root in a container, it must not take the file from its owner.
    if (process.getuid?.() === 0 && (uid !== 0 || gid !== 0)) chownSync(temporary, uid, gid);
    chmodSync(temporary, mode);
    renameSync(temporary, target);
  } catch (error) {
    rmSync(temporary, { force: true });
    throw error;
  }
}
