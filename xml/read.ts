import { queryOfBatches } from "../files/batches.js";
import { decoded, Decoder } from "../files/decoding.js";
import { inputOf, piecesOfText, type FileSource, type Input } from "../files/source.js";
import type { AsyncQuery } from "../runtime/index.js";
import { Builder, decodingOf } from "./builder.js";
import type { XmlDocument } from "./document.js";
import { isNamed, type XmlElement } from "./element.js";
import { XmlError } from "./errors.js";
import { parseName } from "./names.js";

/**
 * Parses a whole document. Bytes are decoded by their mark or their declaration.
 * @example
 * parseXml("<a><b>1</b></a>").descendants("b").select((b) => b.value) // ["1"]
 */
export function parseXml(source: string | Uint8Array | ArrayBuffer): XmlDocument {
  const text = new Decoder(decodingOf(undefined)).decode(contentOf(source), true);
  if (/^[^<\n]{1,260}\.xml$/i.test(text))
    throw new XmlError(undefined, `'${text}' is a file's name, not XML. Give the file's bytes, or use readXml.`);
  const builder = new Builder(undefined);
  // A template literal often starts with a line end, which XML forbids before a declaration.
  const markup = text.replace(/^\s+(?=<\?xml\s)/, "");
  for (const piece of piecesOfText(markup)) builder.write(piece);
  return builder.end();
}

function contentOf(source: unknown): string | Uint8Array {
  if (typeof source === "string") return source;
  if (ArrayBuffer.isView(source)) return new Uint8Array(source.buffer, source.byteOffset, source.byteLength);
  if (Object.prototype.toString.call(source) === "[object ArrayBuffer]") return new Uint8Array(source as ArrayBuffer);
  throw new TypeError("'parseXml' needs text or bytes.");
}

/**
 * Streams the elements with this name, at any depth, or with no name the children of the root. Each comes whole. Its
 * ancestors have their names and attributes, and no content. The file is read afresh each time the query is.
 * @example
 * readXml("large.xml", "Address").select((a) => a.element("Zip")?.value)
 */
export function readXml(source: FileSource, name?: string): AsyncQuery<XmlElement> {
  if (name !== undefined) parseName(name);
  const input = inputOf(source, "readXml");
  return queryOfBatches(() => elementsOf(input, name));
}

async function* elementsOf(input: Input, name: string | undefined): AsyncGenerator<XmlElement[], void> {
  const builder = new Builder(input.name, (element, depth) =>
    name === undefined ? depth === 2 : isNamed(element, name),
  );
  try {
    for await (const text of decoded(input.chunks(), decodingOf(input.name))) {
      builder.write(text);
      yield builder.take();
    }
    builder.end();
  } catch (error) {
    yield builder.take();
    throw error;
  }
}
