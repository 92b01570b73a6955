import { MAX_FILE_BYTES } from "#protocol";

export interface Limits {
  /** Of a file as it is sent, and again once unpacked. */
  readonly uploadBytes: number;
  /** Of one attachment. */
  readonly attachmentBytes: number;
  /** Of a JSON body, or a message on the socket. */
  readonly messageBytes: number;
  /** Arrays and objects inside one another, in a JSON body or a message. */
  readonly nesting: number;
  readonly opsPerCommit: number;
  /** For each user, over HTTP and the socket together. As many again may come at once. */
  readonly commitsPerSecond: number;
  /** What may wait to be sent to one socket before its client is dropped. */
  readonly bufferedBytes: number;
  /** How long a request's body may pause. */
  readonly stallSeconds: number;
}

const MIB = 1024 * 1024;

export const DEFAULT_LIMITS: Limits = {
  uploadBytes: MAX_FILE_BYTES,
  attachmentBytes: 256 * MIB,
  messageBytes: 32 * MIB,
  nesting: 64,
  opsPerCommit: 100_000,
  commitsPerSecond: 10_000,
  bufferedBytes: 64 * MIB,
  stallSeconds: 60,
};
