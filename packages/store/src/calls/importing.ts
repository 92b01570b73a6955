import {
  asBuffer,
  type ExchangePackage,
  type PackageOrigin,
  readPackage,
  type UnpackedModel,
  unpackModel,
} from "#formats";
import type { ModelEntry } from "../catalog/control-record.ts";
import { type ImportNotes, importFile, importNotes } from "../exchange/import-file.ts";
import { importPackage, type PackageImport } from "../exchange/package.ts";
import type { ModelHost } from "../models/model-host.ts";

export interface UploadImport extends PackageImport {
  readonly attachmentBytes: number;
  /** The most that it may unpack to. */
  readonly maxBytes: number;
}

export interface UploadImported {
  readonly models: ModelEntry[];
  readonly notes: ImportNotes;
  /** If it was an exchange package. Its `models` are in the same order. */
  readonly package?: Pick<ExchangePackage, "findings" | "header" | "verified"> & {
    readonly models: { readonly attachments: number; readonly origin?: PackageOrigin }[];
  };
}

/** A STEP or ifcXML file, plain, gzipped or zipped, or an exchange package; as it came, or unpacked already. */
export type Upload = Uint8Array | UnpackedModel | ExchangePackage;

async function unpackUpload(
  bytes: Uint8Array,
  { maxBytes, encoding }: UploadImport,
): Promise<UnpackedModel | ExchangePackage> {
  return (await readPackage(bytes, { maxBytes })) ?? (await unpackModel(bytes, { maxBytes, encoding }));
}

export async function importUpload(host: ModelHost, upload: Upload, request: UploadImport): Promise<UploadImported> {
  const received = upload instanceof Uint8Array ? await unpackUpload(asBuffer(upload), request) : upload;
  if (!("models" in received)) {
    const models = [await importFile(host, received, request)];
    return { models, notes: await importNotes(host, models, received.attachments) };
  }
  const models = await importPackage(host, received, request);
  const { findings, header, verified } = received;
  const parts = received.models.map(({ attachments, origin }) => ({ attachments: attachments.length, origin }));
  return { models, notes: await importNotes(host, models), package: { findings, header, verified, models: parts } };
}
