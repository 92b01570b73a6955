import { createGunzip } from "node:zlib";
import { say } from "#messages/reading";
import { ProblemError, problemError } from "#protocol";
import { concatInSteps, inSlices } from "../steps.ts";
import { isIfcXml, xmlToStep } from "../xml/read.ts";
import { isZip, openArchive, unpacksPast } from "./archive.ts";
import { filesBeside, type ZippedFile } from "./zipped-files.ts";
import { chooseModel } from "./zipped-model.ts";

const CHUNK = 1 << 20;

export interface UnpackOptions {
  readonly maxBytes: number;
  /** Of an ifcXML file, instead of the one that it declares. */
  readonly encoding?: string | undefined;
}

export interface UnpackedModel {
  /** As it came. `bytes` is STEP either way. */
  readonly fileType: "EXPRESS" | "XML";
  readonly bytes: Uint8Array;
  /** The other files of a zip. */
  readonly attachments: readonly ZippedFile[];
}

/** A STEP or ifcXML file, plain, gzipped or zipped, told by content. It stops once past `maxBytes`. */
export async function unpackModel(packed: Uint8Array, options: UnpackOptions): Promise<UnpackedModel> {
  const { text, attachments } = await decompress(packed, options.maxBytes);
  if (!isIfcXml(text)) return { fileType: "EXPRESS", bytes: text, attachments };
  return { fileType: "XML", bytes: await xmlToStep(text, options), attachments };
}

/** The STEP text alone. */
export async function unpack(packed: Uint8Array, options: UnpackOptions): Promise<Uint8Array> {
  return (await unpackModel(packed, options)).bytes;
}

export function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

async function decompress(
  bytes: Uint8Array,
  maxBytes: number,
): Promise<{ text: Uint8Array; attachments: ZippedFile[] }> {
  if (isZip(bytes)) {
    const entries = await openArchive(bytes, { maxBytes });
    const model = await chooseModel(entries);
    return { text: await model.read(), attachments: await filesBeside(model, entries) };
  }
  if (isGzip(bytes)) return { text: await gunzip(bytes, maxBytes), attachments: [] };
  if (bytes.length > maxBytes) throw problemError("too-large", say("pastLimit", { maxBytes }));
  return { text: bytes, attachments: [] };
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
    throw problemError("unreadable-file", say("gzipDamaged", { Cause: error.message }));
  }
  return inSlices(concatInSteps(chunks));
}
