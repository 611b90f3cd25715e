/** A `file:` URL. It is described by its members, so that the types need neither Node's nor the DOM's. */
export interface FileUrl {
  readonly href: string;
  readonly protocol: string;
}

/** A path, a `file:` URL, or a stream such as `process.stdin`, which can be read only once. */
export type FileSource = string | FileUrl | AsyncIterable<Uint8Array | string>;

export interface Input {
  /** What errors call it. */
  readonly name: string;
  chunks(): AsyncIterable<Uint8Array | string>;
  /** False for a stream or a pipe. */
  canReread(): Promise<boolean>;
}

const CHUNK_SIZE = 64 * 1024;

export function inputOf(source: FileSource, reader: string): Input {
  if (typeof source === "string") return fileInput(source);
  if (Symbol.asyncIterator in Object(source)) return streamInput(source as AsyncIterable<Uint8Array | string>);
  if ((source as FileUrl | undefined)?.protocol === "file:")
    return fileInput(builtin("node:url").fileURLToPath((source as FileUrl).href));
  throw new TypeError(`'${reader}' needs a path, a file: URL or a stream.`);
}

function fileInput(path: string): Input {
  const fs = builtin("node:fs");
  return {
    name: path,
    canReread: async () => (await fs.promises.stat(path)).isFile(),
    async *chunks() {
      const file = await fs.promises.open(path);
      try {
        if ((await file.stat()).isDirectory()) throw new Error(`${path} is a folder, not a file.`);
        for (;;) {
          const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(CHUNK_SIZE), 0, CHUNK_SIZE, null);
          if (bytesRead === 0) return;
          yield buffer.subarray(0, bytesRead);
        }
      } finally {
        await file.close();
      }
    },
  };
}

function streamInput(stream: AsyncIterable<Uint8Array | string>): Input {
  let isUsed = false;
  return {
    name: (stream as { fd?: number }).fd === 0 ? "standard input" : "the stream",
    canReread: async () => false,
    async *chunks() {
      if (isUsed) throw new Error("A stream can be read only once. Give a path, or keep the rows with toArray().");
      isUsed = true;
      // Limits are checked between chunks, so a chunk must not be huge.
      for await (const chunk of stream) {
        if (typeof chunk === "string") yield* piecesOfText(chunk);
        else if (!ArrayBuffer.isView(chunk)) throw new TypeError("A stream must give bytes or text.");
        else
          for (let start = 0; start < chunk.length; start += CHUNK_SIZE)
            yield chunk.subarray(start, start + CHUNK_SIZE);
      }
    },
  };
}

/** Pieces of a chunk's size, each of which ends after a whole character. */
export function* piecesOfText(text: string): Generator<string, void> {
  for (let start = 0; start < text.length;) {
    const end = start + CHUNK_SIZE + (text.codePointAt(start + CHUNK_SIZE - 1)! > 0xffff ? 1 : 0);
    yield text.slice(start, end);
    start = end;
  }
}

interface Builtins {
  "node:fs": typeof import("node:fs");
  "node:url": typeof import("node:url");
}

/** Not an import, which a bundler for the browser would fail on even where no file is read. */
function builtin<Name extends keyof Builtins>(name: Name): Builtins[Name] {
  const module = globalThis.process?.getBuiltinModule?.(name);
  if (!module) throw new Error("There is no file system here. Give a stream, such as the body of a response.");
  return module as Builtins[Name];
}
