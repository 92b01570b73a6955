import { readFile, stat } from "node:fs/promises";
import { basename } from "node:path";
import type { ExchangePackage, PackagedModel } from "#formats";
import { cannot, hasProblem, Refusal, UsageError } from "./failure.ts";

/** `Tower v1.2.ifc.gz` is the model `Tower v1.2`. */
export function modelNameOf(file: string): string {
  const name = basename(file);
  return name.replace(/(\.(ifc|ifcxml|xml|ifczip|step|stp|zip|gz|txt))+$/i, "").trim() || name;
}

type LoneModel = Pick<PackagedModel, "fileType" | "bytes">;

/** One model as STEP, or an exchange package. */
export async function readModelFile(
  file: string,
  maxBytes: number,
  encoding?: string,
): Promise<LoneModel | ExchangePackage> {
  try {
    const { size } = await stat(file);
    if (size > maxBytes) throw new UsageError(`It has ${size} bytes, and the limit is ${maxBytes}.`);
    const { decompress, isIfcXml, readPackage, xmlToStep } = await import("#formats");
    const bytes = await readFile(file);
    const received = await readPackage(bytes, { maxBytes });
    if (received) return received;
    const text = await decompress(bytes, maxBytes);
    if (!isIfcXml(text)) return { fileType: "EXPRESS", bytes: text };
    return { fileType: "XML", bytes: await xmlToStep(text, { maxBytes, encoding }) };
  } catch (error) {
    throw aboutFile(file, error);
  }
}

/** The same failure, with the file's name in it. */
export function aboutFile(file: string, error: unknown): Error {
  if (!hasProblem(error)) return cannot(`read ${file}`, error);
  return new Refusal({ ...error.problem, detail: `${file}: ${error.problem.detail}` });
}
