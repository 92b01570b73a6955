import { constants, deflateRawSync } from "node:zlib";
import { type CommitsText, DEFLATED_FROM, unfinishedDeflate } from "#store";

/** The first bytes of several frames. */
type Beginning = { readonly plain: CommitsText["plain"]; blocks?: CommitsText["blocks"] };

/** The JSON text of a message, encoded once however many sockets it goes to. */
export class Frame {
  readonly worthDeflating: boolean;
  private utf8?: Buffer;
  private closed?: Buffer;

  /** `beginning` comes before `text`. Frames that share one share its encoding too. */
  constructor(
    private readonly text: string,
    private readonly beginning?: Beginning,
  ) {
    this.worthDeflating = text.length + (beginning?.plain.length ?? 0) >= DEFLATED_FROM;
  }

  get plain(): Buffer {
    this.utf8 ??= joined(this.beginning?.plain, Buffer.from(this.text));
    return this.utf8;
  }

  /** One raw DEFLATE stream (RFC 1951). */
  get deflated(): Buffer {
    const { beginning } = this;
    if (beginning) beginning.blocks ??= unfinishedDeflate(beginning.plain);
    this.closed ??= joined(beginning?.blocks, deflateRawSync(this.text, { level: constants.Z_BEST_SPEED }));
    return this.closed;
  }
}

const joined = (first: Uint8Array | undefined, rest: Buffer): Buffer => (first ? Buffer.concat([first, rest]) : rest);
