import { createGunzip } from "node:zlib";
import { ProblemError, problemError } from "#protocol";
import { isZip, openArchive, unpacksPast } from "./archive.ts";
import { concatInSteps, inSlices } from "./steps.ts";
import { isIfcXml, xmlToStep } from "./xml/read.ts";
import { chooseModel } from "./zipped-model.ts";

const CHUNK = 1 << 20;

export interface UnpackOptions {
  readonly maxBytes: number;
  /** Of an ifcXML file, instead of the one that it declares. */
  readonly encoding?: string | undefined;
}

/** STEP text from a STEP or ifcXML file, plain, gzipped or zipped, told by content. It stops once past `maxBytes`. */
export async function unpack(bytes: Uint8Array, options: UnpackOptions): Promise<Uint8Array> {
  const model = await decompress(bytes, options.maxBytes);
  return isIfcXml(model) ? xmlToStep(model, options) : model;
}

/** The model's own text, whether STEP or ifcXML. */
export async function decompress(bytes: Uint8Array, maxBytes: number): Promise<Uint8Array> {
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
  return inSlices(concatInSteps(chunks));
}
