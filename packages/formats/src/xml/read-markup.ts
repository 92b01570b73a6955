import { endianness } from "node:os";
import type { SaxesParser } from "saxes";
import { type MarkupListener, PlainMarkup } from "./read-plain.ts";

const READS_PLAIN = endianness() === "LE";

/** Gives plain markup inside the root to `PlainMarkup`, and all else to saxes, which alone decides what is refused. */
export class MarkupReader {
  private readonly plain: PlainMarkup;
  /** How many elements saxes has open. */
  private depth = 0;
  /** When these two are equal, saxes has just ended a tag, and holds no unfinished markup or text. */
  private written = 0;
  private tagEnd = -1;
  private repeating = false;

  constructor(
    private readonly saxes: SaxesParser<{ xmlns: false }>,
    listener: MarkupListener,
  ) {
    this.plain = new PlainMarkup(listener);
    saxes.on("attribute", ({ name, value }) => listener.attribute(name, value));
    saxes.on("opentag", ({ name }) => {
      this.depth++;
      this.tagEnd = saxes.position;
      if (!this.repeating) listener.open(name);
    });
    saxes.on("closetag", () => {
      this.depth--;
      this.tagEnd = saxes.position;
      listener.close();
    });
    saxes.on("text", listener.text);
  }

  get line(): number {
    return this.saxes.line + this.plain.lines;
  }

  write(chunk: string): void {
    this.plain.load(chunk);
    for (let at = 0; at < chunk.length; ) {
      if (READS_PLAIN && this.tagEnd === this.written && this.depth > 0) {
        at = this.plain.read(at);
        // saxes must know the open elements to check their end tags.
        this.repeating = true;
        for (const name of this.plain.takeOpenTags()) this.parse(`<${name}>`);
        this.repeating = false;
      }
      const tag = chunk.indexOf("<", at);
      const end = (tag >= 0 && chunk.indexOf(">", tag) + 1) || chunk.length;
      this.parse(chunk.slice(at, end));
      at = end;
    }
  }

  private parse(text: string): void {
    this.written += text.length;
    this.saxes.write(text);
  }
}
