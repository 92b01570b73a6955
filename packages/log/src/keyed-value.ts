import { createHash } from "node:crypto";
import { isStreamName } from "./log.ts";

const DIGEST_BYTES = 32;
const digestOf = (data: Uint8Array): Buffer => createHash("sha256").update(data).digest();

/** A keyed value is stored behind its SHA-256. */
export const withDigest = (data: Uint8Array): Buffer => Buffer.concat([digestOf(data), data]);

/** Undefined if it is missing or was altered. */
export function withoutDigest(stored: Uint8Array | undefined): Uint8Array | undefined {
  const data = stored?.subarray(DIGEST_BYTES);
  return stored && data && digestOf(data).equals(stored.subarray(0, DIGEST_BYTES)) ? data : undefined;
}

export function checkedKey(key: string): string {
  if (!isStreamName(key)) throw new RangeError(`${JSON.stringify(key)} is not a key`);
  return key;
}
