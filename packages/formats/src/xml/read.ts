import { setImmediate } from "node:timers/promises";
import { SaxesParser } from "saxes";
import { say } from "#messages/reading";
import { problemError } from "#protocol";
import { CARRIED } from "./carried.ts";
import { xmlEncodingOf } from "./encoding.ts";
import { XmlDocument } from "./read-document.ts";
import type { Frame } from "./read-elements.ts";
import { XmlFault } from "./read-fault.ts";
import { MarkupReader } from "./read-markup.ts";
import type { MarkupListener } from "./read-plain.ts";
import { Tags } from "./read-tags.ts";
import { HEAD_BYTES, XmlDecoder } from "./read-text.ts";

export { isIfcXml } from "./read-text.ts";

const MAX_XML_DEPTH = 1000;
const PIECES_PER_TURN = 16;

export interface XmlReadOptions {
  /** For the XML, and again for the STEP text. */
  readonly maxBytes: number;
  /** Instead of the one that the file declares. */
  readonly encoding?: string | undefined;
}

/** An ifcXML file as STEP text. Only the open elements of the XML are held in memory. */
export async function xmlToStep(
  source: Uint8Array | AsyncIterable<Uint8Array>,
  { maxBytes, encoding }: XmlReadOptions,
): Promise<Uint8Array> {
  const reader = new XmlReader();
  const limit = (size: number): void => {
    if (size > maxBytes) throw problemError("too-large", say("xmlLarge", { maxBytes }));
  };
  try {
    if (source instanceof Uint8Array) limit(source.length);
    const known = encoding ?? (source instanceof Uint8Array ? xmlEncodingOf(source) : undefined);
    let decoder: XmlDecoder | undefined;
    let size = 0;
    let count = 0;
    for await (const piece of pieces(source instanceof Uint8Array ? [source] : source)) {
      size += piece.length;
      limit(Math.max(size, reader.document.instances.size));
      decoder ??= new XmlDecoder(piece, known, (text) => reader.write(text));
      decoder.write(piece);
      // Lets a server answer other requests.
      if (++count % PIECES_PER_TURN === 0) await setImmediate();
    }
    decoder?.write();
    const step = reader.finish();
    limit(step.length);
    return step;
  } catch (error) {
    throw error instanceof XmlFault ? reader.refusal("unreadable-file", error.message) : error;
  }
}

/** Small pieces, of which the first is long enough to tell the encoding. */
async function* pieces(source: Iterable<Uint8Array> | AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> {
  let head: Uint8Array | undefined = new Uint8Array();
  for await (let chunk of source) {
    if (head) {
      if (head.length > 0) chunk = Buffer.concat([head, chunk]);
      head = chunk.length < 1024 ? chunk : undefined;
      if (head) continue;
    }
    for (let at = 0; at < chunk.length; at += HEAD_BYTES) yield chunk.subarray(at, at + HEAD_BYTES);
  }
  if (head) yield head;
}

/**
 * `on` adds a property to the parser for each event. From the eighth, V8 keeps a plain SaxesParser as a dictionary,
 * which parses five times more slowly. An instance of a subclass has room for more.
 */
class Parser extends SaxesParser<{ xmlns: false }> {}

class XmlReader {
  readonly document = new XmlDocument(() => this.line);
  private readonly parser = new Parser({ xmlns: false });
  private readonly markup: MarkupReader;
  private readonly open: Frame[] = [];
  /** Blank lines before the declaration, which XML forbids and editors leave. */
  private skipped = 0;
  private started = false;
  private ending = false;
  private earlierLine: number | undefined;

  constructor() {
    const { parser, open } = this;
    const tags = new Tags();
    let top: Frame = this.document;
    const text = (content: string): void => top.text(content);
    parser.on("error", ({ message }) => {
      const cause = message.replace(/^\d+:\d+: |\.$/g, "");
      throw new XmlFault(say("brokenXml", { Fault: this.ending ? say("truncated") : say("notWellFormed"), cause }));
    });
    parser.on("doctype", () => {
      throw new XmlFault(say("doctypeInModel"));
    });
    const listener: MarkupListener = {
      attribute: (name, value) => tags.attribute(name, value),
      open: (name) => {
        if (open.length >= MAX_XML_DEPTH) {
          throw this.refusal("too-large", say("elementsDeep", { max: MAX_XML_DEPTH }));
        }
        open.push(top);
        top = top.child(tags.open(name));
      },
      close: () => {
        top.close();
        top = open.pop() ?? this.document;
      },
      text,
    };
    this.markup = new MarkupReader(parser, listener);
    parser.on("processinginstruction", ({ target, body }) => {
      if (target === CARRIED) this.document.instances.carry(body);
    });
    parser.on("cdata", text);
  }

  write(text: string): void {
    const rest = this.started ? text : text.trimStart();
    if (!this.started) this.skipped += text.slice(0, text.length - rest.length).match(/\r\n?|\n/g)?.length ?? 0;
    this.started ||= rest !== "";
    this.markup.write(rest);
  }

  finish(): Buffer {
    if (!this.started) throw new XmlFault(say("empty"));
    // Closing the parser resets its line.
    this.earlierLine = this.line;
    this.ending = true;
    this.parser.close();
    return this.document.toStep((line) => {
      this.earlierLine = line;
    });
  }

  refusal(code: "unreadable-file" | "too-large", cause: string): Error {
    return problemError(code, say("xmlUnreadable", { line: this.line, Cause: cause }), { line: this.line });
  }

  private get line(): number {
    return this.earlierLine ?? this.markup.line + this.skipped;
  }
}
