import { createGunzip } from "node:zlib";
import { ProblemError, problemError } from "#protocol";
import { isZip, openArchive, unpacksPast } from "./archive.ts";
import { chooseModel } from "./zipped-model.ts";

const CHUNK = 1 << 20;

/** The model in a plain, gzipped or zipped file, told by content. It stops as soon as `maxBytes` is passed. */
export async function unpack(bytes: Uint8Array, { maxBytes }: { maxBytes: number }): Promise<Uint8Array> {
  return decompress(bytes, maxBytes);
}

async function decompress(bytes: Uint8Array, maxBytes: number): Promise<Uint8Array> {
  if (isZip(bytes)) return (await chooseModel(await openArchive(bytes, { maxBytes }))).read();
  if (bytes[0] === 0x1f && bytes[1] === 0x8b) return gunzip(bytes, maxBytes);
  if (bytes.length > maxBytes) throw problemError("too-large", `The file is past the limit of ${maxBytes} bytes.`);
  return bytes;
}

async function gunzip(bytes: Uint8Array, maxBytes: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of createGunzip({ chunkSize: CHUNK }).end(bytes)) {
      size += chunk.length;
      if (size > maxBytes) throw unpacksPast(maxBytes);
      chunks.push(chunk);
    }
  } catch (error) {
    if (error instanceof ProblemError || !(error instanceof Error)) throw error;
    throw problemError("unreadable-file", `The gzip file is damaged or truncated (${error.message}).`);
  }
  return Buffer.concat(chunks, size);
}
