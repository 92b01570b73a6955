import { constants, deflateRawSync } from "node:zlib";

/** Below this many characters, deflating costs more than it saves. */
const DEFLATED_FROM = 8192;
/** A batch repeats itself so much that the quickest level does nearly as well as the best. */
const level = constants.Z_BEST_SPEED;

/** The JSON text of a message, encoded once however many sockets it goes to. */
export class Frame {
  readonly worthDeflating: boolean;
  private utf8?: Buffer;
  private closed?: Buffer;
  private unfinished?: Buffer;

  /** `beginning` comes before `text`. Frames that share one share its encoding too. */
  constructor(
    private readonly text: string,
    private readonly beginning?: Frame,
  ) {
    this.worthDeflating = text.length + (beginning?.text.length ?? 0) >= DEFLATED_FROM;
  }

  get plain(): Buffer {
    this.utf8 ??= joined(this.beginning?.plain, Buffer.from(this.text));
    return this.utf8;
  }

  /** One raw DEFLATE stream (RFC 1951). */
  get deflated(): Buffer {
    this.closed ??= joined(this.beginning?.blocks, deflateRawSync(this.text, { level }));
    return this.closed;
  }

  /** A sync flush ends on a whole byte and marks no block as the last, so another stream's blocks may follow. */
  private get blocks(): Buffer {
    this.unfinished ??= deflateRawSync(this.plain, { level, finishFlush: constants.Z_SYNC_FLUSH });
    return this.unfinished;
  }
}

const joined = (first: Buffer | undefined, rest: Buffer): Buffer => (first ? Buffer.concat([first, rest]) : rest);
