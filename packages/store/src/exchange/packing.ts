import type { FileType, ModelToPack, PackageOrigin } from "#formats";
import { listAttachments, type ModelState } from "#model";
import { originOf } from "../branches/export-origin.ts";
import type { LiveModel } from "../models/live-model.ts";

/** What a package must know of a revision before it asks for the files. */
export interface PackageListing {
  readonly origin: PackageOrigin;
  readonly encoding: string;
  readonly attachments: readonly string[];
}

/** Each file is fetched when its turn comes, so that a project's models are not all in memory at once. */
interface PackageFiles {
  readonly name: string;
  readonly fileType: FileType;
  pieces(): Promise<Iterable<Uint8Array>>;
  attachment(name: string): Promise<Uint8Array>;
}

/** `state` is any revision of the model. */
export async function listForPackage(model: LiveModel, state: ModelState): Promise<PackageListing> {
  const { revision, file } = state;
  const attachments = listAttachments(state).map(({ name }) => name);
  const [{ hash }] = await model.commitsAt([revision]);
  return { origin: { ...originOf(model, revision), hash }, encoding: file.encoding, attachments };
}

export function modelToPack({ origin, encoding, attachments }: PackageListing, files: PackageFiles): ModelToPack {
  return {
    name: files.name,
    origin,
    encoding: files.fileType === "EXPRESS" ? encoding : undefined,
    pieces: files.pieces,
    attachments: attachments.map((name) => ({ name, read: () => files.attachment(name) })),
  };
}
