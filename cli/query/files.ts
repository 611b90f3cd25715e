// Each kind of file as a source: its type, found from all of its content, and its rows.
import { constants } from "node:buffer";
import { extname } from "node:path";
import { buffer } from "node:stream/consumers";
import { inferCsv } from "../../files/csv/infer.js";
import { FileError, readCsv, readJsonLines, type CsvOptions } from "../../files/index.js";
import { parseJson } from "../../files/json.js";
import { inputOf } from "../../files/source.js";
import { textOf } from "../../files/text.js";
import type { AsyncQuery } from "../../runtime/index.js";
import { parseXml, readXml, XmlError } from "../../xml/index.js";
import { CommandError } from "../command.js";
import { bytesOf, type Bytes } from "./bytes.js";
import type { Progress } from "./progress.js";
import { keyText, Shape } from "./shape.js";
import type { NamedFile, Source } from "./sources.js";
import type { QueryText } from "./text.js";

export const FILE_FORMATS = ["csv", "json", "jsonl", "xml"] as const;
type FileFormat = (typeof FILE_FORMATS)[number];

export interface FileOptions {
  readonly text: QueryText;
  /** Whether the query can do with one row at a time. */
  readonly streams: boolean;
  readonly input: FileFormat | undefined;
  readonly csv: CsvOptions;
  readonly progress: Progress;
}

type Reading = FileOptions & { readonly name: string; readonly bytes: Bytes };
type Content = Omit<Source, "name">;

const EXTENSIONS: Readonly<Record<string, FileFormat>> = {
  ".csv": "csv",
  ".tsv": "csv",
  ".json": "json",
  ".jsonl": "jsonl",
  ".ndjson": "jsonl",
  ".xml": "xml",
};
const CELL_TYPES = { string: "string", integer: "number", number: "number", boolean: "boolean", date: "Date" };
const ELEMENT = 'import("linqua/xml").XmlElement';

export const flagOf = (option: string): string => `--${option.replace(/[A-Z]/g, "-$&").toLowerCase()}`;

export async function openFile({ name, path }: NamedFile, options: FileOptions): Promise<Source> {
  const bytes = await bytesOf(path, options.progress).catch((error) => refuse(error, path));
  const fail = (error: unknown): never => refuse(error, bytes.label);
  const reading = { ...options, name, bytes };
  const format = EXTENSIONS[extname(path).toLowerCase()] ?? options.input ?? (await guessFormat(reading).catch(fail));
  const { type, load } = await { csv, json, jsonl, xml }[format](reading).catch(fail);
  return { name, type, load: () => load().catch(fail) };
}

async function guessFormat({ bytes }: Reading): Promise<FileFormat> {
  // Only the first sign matters, and it is the same in every encoding but for marks and zeros.
  for await (const chunk of bytes.watched()) {
    const start = Buffer.from(chunk)
      .toString("latin1")
      .replaceAll("\0", "")
      .replace(/^[\xef\xbb\xbf\xfe\xff\s]+/, "");
    if (start !== "") return start.startsWith("<") ? "xml" : /^[[{]/.test(start) ? "json" : "csv";
  }
  return "jsonl";
}

async function csv(reading: Reading): Promise<Content> {
  const { bytes, text, progress } = reading;
  const { options, rowCount, notes } = await inferCsv(bytes.watched(), reading.csv);
  for (const note of notes)
    if (text.written.includes(note.split("'")[1]!)) progress.say(`note: ${bytes.label}: ${withFlags(note)}`);
  const columns = Object.entries(options.columns).map(([name, column]) => {
    const type = CELL_TYPES[column.replace("?", "") as keyof typeof CELL_TYPES];
    // A header alone says nothing of types, and a day without rows must not break a script.
    return `${keyText(name)}: ${rowCount === 0 ? "any" : column.endsWith("?") ? `${type} | null` : type}`;
  });
  return rowsOf(`{ ${columns.join("; ")} }`, readCsv(bytes.again(), options), reading);
}

async function jsonl(reading: Reading): Promise<Content> {
  const {
    bytes,
    csv: { encoding },
  } = reading;
  const shape = new Shape();
  for await (const value of readJsonLines(bytes.watched(), { encoding })) shape.add(value);
  return rowsOf(shape.type, readJsonLines(bytes.again(), { encoding }), reading);
}

async function json(reading: Reading): Promise<Content> {
  const { bytes, name, text } = reading;
  let content = "";
  let isOneValue = false;
  for await (const piece of textOf(inputOf(bytes.watched(), "query"), reading.csv.encoding)) {
    if (content.length + piece.length > constants.MAX_STRING_LENGTH) throw tooLarge(bytes, "Use JSON Lines.");
    content += piece;
    if (isOneValue || !piece.includes("\n")) continue;
    // Logs and other programs' output are often JSON Lines, whatever they are called.
    const first = /^\s*(\S.*)\r?\n\s*\S/.exec(content)?.[1];
    if (first !== undefined && isJson(first)) return jsonl(reading);
    isOneValue = first !== undefined;
  }
  let value: unknown;
  try {
    value = parseJson(content);
  } catch (error) {
    const { message } = error as SyntaxError;
    const position = /at position (\d+)/.exec(message)?.[1];
    const line = position === undefined ? undefined : content.slice(0, Number(position)).split("\n").length;
    throw new FileError(bytes.label, content.trim() ? `It is not JSON. ${message}` : "It is empty.", line);
  }
  if (!Array.isArray(value) && text.onlyIterates(name)) value = [value];
  return { type: new Shape().add(value).type, load: async () => value };
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

async function xml(reading: Reading): Promise<Content> {
  const { bytes, streams, text } = reading;
  // The ancestors of a streamed element have no content.
  if (streams && !/\b(?:parent|ancestors)\b/.test(text.written))
    return rowsOf(ELEMENT, readXml(bytes.again()), reading);
  return {
    type: `Iterable<${ELEMENT}> & { root: ${ELEMENT} } & Pick<${ELEMENT}, "element" | "elements" | "descendants">`,
    async load() {
      const content = await buffer(bytes.watched());
      if (content.length > constants.MAX_STRING_LENGTH) throw tooLarge(bytes, "Use it only in the first 'from'.");
      const document = parseXml(content);
      const { root } = document;
      return {
        root,
        element: root.element.bind(root),
        elements: root.elements.bind(root),
        descendants: document.descendants.bind(document),
        [Symbol.iterator]: () => root.elements()[Symbol.iterator](),
      };
    },
  };
}

function rowsOf(row: string, rows: AsyncQuery<unknown>, { bytes, streams, progress }: Reading): Content {
  let count = 0;
  const counted = rows.select((value) => {
    if (++count % 1000 === 0) progress.show(`Read ${count.toLocaleString("en")} rows of ${bytes.label}`);
    return value;
  });
  if (!streams) return { type: `Array<${row}>`, load: () => counted.toArray() };
  const stream = (): AsyncIterator<unknown> => {
    const iterator = counted[Symbol.asyncIterator]();
    return {
      next: () => iterator.next().catch((error) => refuse(error, bytes.label)),
      return: async () => (await iterator.return?.()) ?? { done: true, value: undefined },
    };
  };
  return { type: `AsyncIterable<${row}>`, load: async () => ({ [Symbol.asyncIterator]: stream }) };
}

const tooLarge = ({ label }: Bytes, remedy: string): Error =>
  new CommandError(`${label} is too large to be read whole. ${remedy}`);

const withFlags = (message: string): string =>
  message.replace(
    /(option )'(delimiter|decimal|dateOrder|encoding|headerLine)'/g,
    (_, word, it) => `${word}'${flagOf(it)}'`,
  );

/** Says in the command's terms why a file cannot be read. */
function refuse(error: unknown, label: string): never {
  if (error instanceof FileError || error instanceof XmlError) {
    const message = withFlags(error.message).replace(/^the stream/, () => label);
    throw new CommandError(message.startsWith(label) ? message : `${label}: ${message}`);
  }
  if (error instanceof Error && "code" in error) throw new CommandError(`Cannot read ${label}: ${error.message}`);
  throw error;
}
