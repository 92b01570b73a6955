import { isAscii } from "node:buffer";
import { say } from "#messages/reading";
import { asBuffer } from "../step/lexical.ts";
import { declaredEncoding, markedEncoding } from "./encoding.ts";
import { quoted, XmlFault } from "./read-fault.ts";

/** Enough for the declaration, and for the comments that come before the root. */
export const HEAD_BYTES = 1 << 16;
const ROOT = /<(?:[\w.-]+:)?(?:ifcXML|iso_10303_28)[\s/>]|<!DOCTYPE\s+(?:[\w.-]+:)?(?:ifcXML|iso_10303_28)\b/iy;
const PROLOG = /\s+|<\?.*?\?>|<!--.*?-->|<!DOCTYPE(?!\s+(?:[\w.-]+:)?(?:ifcXML|iso_10303_28)\b)[^<>]*>/isy;

/** Whether the root element is that of either ifcXML dialect. */
export function isIfcXml(bytes: Uint8Array): boolean {
  const head = new TextDecoder(markedEncoding(bytes) ?? "latin1").decode(bytes.subarray(0, HEAD_BYTES));
  ROOT.lastIndex = 0;
  PROLOG.lastIndex = 0;
  while (PROLOG.test(head)) ROOT.lastIndex = PROLOG.lastIndex;
  const at = ROOT.lastIndex;
  // A DOCTYPE with declarations of its own hides the root. The reader refuses it by name.
  return ROOT.test(head) || (head.startsWith("<!DOCTYPE", at) && /<!ENTITY/.test(head));
}

/** Turns the pieces of a file into text. Where the bytes are invalid, it passes on what comes before them and throws. */
export class XmlDecoder {
  private readonly strict: InstanceType<typeof TextDecoder>;
  private previous: Uint8Array = new Uint8Array();

  constructor(
    head: Uint8Array,
    given: string | undefined,
    private readonly emit: (text: string) => void,
  ) {
    const encoding = markedEncoding(head) ?? given ?? declaredEncoding(head);
    try {
      this.strict = new TextDecoder(encoding, { fatal: true });
    } catch {
      throw new XmlFault(say("unknownEncoding", { encoding: quoted(encoding) }));
    }
  }

  /** Without a piece, the file has ended. */
  write(piece?: Uint8Array): void {
    let text: string;
    try {
      text = this.ascii(piece) ?? this.strict.decode(piece, { stream: piece !== undefined });
    } catch {
      const lenient = new TextDecoder(this.strict.encoding);
      // The piece before may end in the middle of a character.
      lenient.decode(this.previous, { stream: true });
      this.emit(lenient.decode(piece).split("\ufffd", 1)[0]);
      throw new XmlFault(say("declareEncoding", { encoding: this.strict.encoding }));
    }
    if (piece) this.previous = piece;
    this.emit(text);
  }

  /** Copying is much faster than decoding. The decoder must have begun, and not be in the middle of a character. */
  private ascii(piece: Uint8Array | undefined): string | undefined {
    const between = this.strict.encoding === "utf-8" && (this.previous.at(-1) ?? 0xff) < 0x80;
    return between && piece && isAscii(piece) ? asBuffer(piece).toString("latin1") : undefined;
  }
}
