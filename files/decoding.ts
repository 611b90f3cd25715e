// Bytes to text, for every reader. Nothing is ever replaced by U+FFFD: bytes that do not decode are an error.

export interface Decoding {
  /** The encoding of bytes that have no mark, given the first of them. UTF-8 if there is none. */
  encodingOf(head: Uint8Array): string | undefined;
  /** Whether bytes of no stated encoding that are not UTF-8 may be Windows-1252. */
  readonly mayBeWindows: boolean;
  /** How the user states an encoding. */
  readonly advice: string;
  fail(reason: string, line?: number): Error;
}

const HEAD_LENGTH = 256;
const NO_BYTES: Uint8Array = new Uint8Array(0);

const SIGNATURES: readonly (readonly [start: readonly number[], found: { encoding: string } | { refused: string }])[] =
  [
    [[0xff, 0xfe, 0, 0], { refused: "UTF-32 text. Save it as UTF-8" }],
    [[0, 0, 0xfe, 0xff], { refused: "UTF-32 text. Save it as UTF-8" }],
    [[0x50, 0x4b, 3, 4], { refused: "a ZIP archive or a workbook, not text. Unpack or export it first" }],
    [[0xd0, 0xcf, 0x11, 0xe0], { refused: "an Excel workbook, not text. Export it first" }],
    [[0x1f, 0x8b], { refused: "compressed with gzip. Unpack it, or give a stream that does" }],
    [[0xef, 0xbb, 0xbf], { encoding: "utf-8" }],
    [[0xff, 0xfe], { encoding: "utf-16le" }],
    [[0xfe, 0xff], { encoding: "utf-16be" }],
  ];

/** What Windows-1252 has at 0x80 to 0x9F. Some releases of Node decode these as Latin-1's control characters. */
const WINDOWS_EXTRAS = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";
/** In bytes read as Latin-1: sequences that UTF-8 makes all the time, and Western text does not. */
const UTF8_SEQUENCE = /[\xc2\xc3\xc5][\x80-\xbf]|[\xe2-\xe8\xf0][\x80-\xbf]{2}|(?:[\xc4-\xdf][\x80-\xbf]){2}/;
/** Whole words of high bytes are Cyrillic, Greek or East Asian text in a code page of its own. */
const OTHER_SCRIPT = /(?!(.)\1\1)[\xc0-\xff][\xa1-\xff]{4}/;

export class Decoder {
  private decoder: InstanceType<typeof TextDecoder> | undefined;
  private pending = NO_BYTES;
  /** The encoding is a guess that the first byte beyond ASCII will settle. */
  private isOpen = false;
  private isGuessed = false;
  private isAtStart = true;
  private line = 1;

  constructor(private readonly decoding: Decoding) {}

  decode(chunk: Uint8Array | string, isLast: boolean): string {
    let text = typeof chunk === "string" ? chunk : this.decodeBytes(chunk, isLast);
    if (this.isAtStart && text !== "") {
      this.isAtStart = false;
      text = text.replace(/^\ufeff+/, "");
    }
    if (!isLast) this.line += countLineFeeds(text);
    return text;
  }

  private decodeBytes(chunk: Uint8Array, isLast: boolean): string {
    const bytes = joined(this.pending, chunk);
    this.pending = NO_BYTES;
    if (!this.decoder && bytes.length < HEAD_LENGTH && !isLast) {
      this.pending = Uint8Array.from(bytes);
      return "";
    }
    const decoder = (this.decoder ??= this.choose(bytes.subarray(0, HEAD_LENGTH)));
    if (decoder.encoding === "utf-8") return this.decodeUtf8(bytes, isLast);
    if (decoder.encoding === "windows-1252") return this.decodeWindows(bytes);
    try {
      return decoder.decode(bytes, { stream: !isLast });
    } catch {
      throw this.decoding.fail(`The bytes are not valid ${decoder.encoding.toUpperCase()}, or are cut short.`);
    }
  }

  private choose(head: Uint8Array): InstanceType<typeof TextDecoder> {
    const found = SIGNATURES.find(([start]) => start.every((byte, index) => head[index] === byte))?.[1];
    if (found && "refused" in found) throw this.decoding.fail(`This is ${found.refused}.`);
    const stated = found?.encoding ?? unmarkedUtf16(head) ?? this.decoding.encodingOf(head);
    this.isOpen = this.isGuessed = stated === undefined && this.decoding.mayBeWindows;
    try {
      return new TextDecoder(stated, { fatal: true, ignoreBOM: true });
    } catch {
      throw this.decoding.fail(`The encoding '${stated}' is not known.`);
    }
  }

  private decodeUtf8(bytes: Uint8Array, isLast: boolean): string {
    // Holding back a split character by hand keeps the decoder on its fast path, which streaming leaves.
    const whole = bytes.subarray(0, isLast ? bytes.length : endOfWholeCharacters(bytes));
    let text: string;
    try {
      text = this.decoder!.decode(whole);
    } catch {
      if (this.isOpen && !UTF8_SEQUENCE.test(latin1(bytes))) {
        this.decoder = new TextDecoder("windows-1252");
        return this.decodeWindows(bytes);
      }
      const lenient = new TextDecoder().decode(whole);
      throw this.failAt(
        lenient,
        lenient.indexOf("\ufffd"),
        "A byte is not valid UTF-8, so the encoding is another, or mixed.",
      );
    }
    if (text.length !== whole.length) this.isOpen = false;
    this.pending = Uint8Array.from(bytes.subarray(whole.length));
    return text;
  }

  private decodeWindows(bytes: Uint8Array): string {
    const text = latin1(bytes);
    const mixed = this.isGuessed ? text.search(UTF8_SEQUENCE) : -1;
    if (mixed >= 0) throw this.failAt(text, mixed, "The encoding is mixed: this is UTF-8, and earlier text is not.");
    const foreign = this.isOpen ? text.search(OTHER_SCRIPT) : -1;
    if (foreign >= 0) throw this.failAt(text, foreign, "The encoding is neither UTF-8 nor Windows-1252.");
    this.isOpen = false;
    return text.replace(/[\x80-\x9f]/g, (extra) => WINDOWS_EXTRAS[extra.charCodeAt(0) - 0x80]!);
  }

  private failAt(text: string, offset: number, reason: string): Error {
    return this.decoding.fail(`${reason} ${this.decoding.advice}`, this.line + countLineFeeds(text.slice(0, offset)));
  }
}

export async function* decoded(
  chunks: AsyncIterable<Uint8Array | string>,
  decoding: Decoding,
): AsyncGenerator<string, void> {
  const decoder = new Decoder(decoding);
  for await (const chunk of chunks) {
    const text = decoder.decode(chunk, false);
    if (text !== "") yield text;
  }
  const rest = decoder.decode(NO_BYTES, true);
  if (rest !== "") yield rest;
}

/** Each byte as the character of that number. */
export function latin1(bytes: Uint8Array): string {
  let text = "";
  for (let start = 0; start < bytes.length; start += 8192)
    text += Reflect.apply(String.fromCharCode, undefined, bytes.subarray(start, start + 8192));
  return text;
}

function unmarkedUtf16([a, b, c, d]: Uint8Array): string | undefined {
  if (a && b === 0 && c && d === 0) return "utf-16le";
  return a === 0 && b && c === 0 && d ? "utf-16be" : undefined;
}

function endOfWholeCharacters(bytes: Uint8Array): number {
  for (let back = 1; back <= 3 && back <= bytes.length; back++) {
    const byte = bytes[bytes.length - back]!;
    if (byte < 0x80) break;
    if (byte >= 0xc0) return back < (byte >= 0xf0 ? 4 : byte >= 0xe0 ? 3 : 2) ? bytes.length - back : bytes.length;
  }
  return bytes.length;
}

function joined(first: Uint8Array, second: Uint8Array): Uint8Array {
  if (first.length === 0) return second;
  const bytes = new Uint8Array(first.length + second.length);
  bytes.set(first);
  bytes.set(second, first.length);
  return bytes;
}

function countLineFeeds(text: string): number {
  let count = 0;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) count++;
  return count;
}
