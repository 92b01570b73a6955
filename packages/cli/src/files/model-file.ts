import { readFile, stat } from "node:fs/promises";
import { basename } from "node:path";
import type { ExchangePackage, UnpackedModel } from "#formats";
import type { ModelState } from "#model";
import { cannot, hasProblem, Refusal, UsageError } from "../failure.ts";
import { t } from "../texts/files.ts";
import { translated } from "../texts/language.ts";

/** `Tower v1.2.ifc.gz` is the model `Tower v1.2`. */
export function modelNameOf(file: string): string {
  const name = basename(file);
  return name.replace(/(\.(ifc|ifcxml|xml|ifczip|step|stp|zip|gz|txt))+$/i, "").trim() || name;
}

/** One model as STEP, or an exchange package. */
export async function readModelFile(
  file: string,
  maxBytes: number,
  encoding?: string,
): Promise<UnpackedModel | ExchangePackage> {
  try {
    const { size } = await stat(file);
    if (size > maxBytes) throw new UsageError(t("fileTooLarge", { size, maxBytes }));
    const { readPackage, unpackModel } = await import("#formats");
    const bytes = await readFile(file);
    return (await readPackage(bytes, { maxBytes })) ?? (await unpackModel(bytes, { maxBytes, encoding }));
  } catch (error) {
    throw aboutFile(file, error);
  }
}

export async function openModel(file: string, bytes: Uint8Array, encoding: string | undefined): Promise<ModelState> {
  const [{ readStep }, { ModelState }] = await Promise.all([import("#formats"), import("#model")]);
  try {
    return ModelState.open(readStep(bytes, { encoding }));
  } catch (error) {
    throw aboutFile(file, error);
  }
}

/** The same failure, with the file's name in it. */
export function aboutFile(file: string, error: unknown): Error {
  if (!hasProblem(error)) return cannot(t("readFile", { file }), error);
  return new Refusal({ ...error.problem, detail: `${file}: ${translated(error.problem.detail)}` });
}
