import type { Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import { ProblemError, problemError } from "#protocol";
import { asBuffer } from "./lexical.ts";
import { openZippedModel } from "./zip.ts";

const CHUNK = 1 << 20;

/** The model in a plain, gzipped or zipped file, told by content. It stops as soon as `maxBytes` is passed. */
export async function unpack(bytes: Uint8Array, { maxBytes }: { maxBytes: number }): Promise<Uint8Array> {
  const gzip = bytes[0] === 0x1f && bytes[1] === 0x8b;
  const zip = bytes[0] === 0x50 && bytes[1] === 0x4b && bytes[2] < 0x09;
  if (!gzip && !zip) {
    if (bytes.length > maxBytes) throw problemError("too-large", `The file is past the limit of ${maxBytes} bytes.`);
    return bytes;
  }
  try {
    if (gzip) return await collect(createGunzip({ chunkSize: CHUNK }).end(bytes), maxBytes);
    const model = await openZippedModel(asBuffer(bytes));
    if (model.size > maxBytes) throw tooLarge(maxBytes);
    const unpacked = await collect(await model.open(), maxBytes);
    model.verify(unpacked);
    return unpacked;
  } catch (error) {
    if (error instanceof ProblemError || !(error instanceof Error)) throw error;
    const kind = gzip ? "gzip" : "zip";
    throw problemError("unreadable-file", `The ${kind} file is damaged or truncated (${error.message}).`);
  }
}

async function collect(stream: Readable, maxBytes: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of stream) {
    size += chunk.length;
    if (size > maxBytes) throw tooLarge(maxBytes);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks, size);
}

function tooLarge(maxBytes: number): ProblemError {
  return problemError("too-large", `Unpacked, the file is past the limit of ${maxBytes} bytes.`);
}
