import type { Author } from "#model";
import type { Finding, PushQuery } from "#protocol";
import type { PushedAttachment } from "./attachments.ts";

export interface PushRequest extends PushQuery {
  /** Unpacked. */
  readonly bytes: Uint8Array;
  readonly author: Author;
  /** The other files of its package or zip. */
  readonly attachments?: readonly PushedAttachment[];
  /** The most bytes that one of them may have. */
  readonly attachmentBytes?: number;
  /** The errors of its package, which its author accepted. */
  readonly packageErrors?: readonly Finding[];
}
