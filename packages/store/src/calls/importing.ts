import { asBuffer, type ExchangePackage, type PackageOrigin, readPackage, unpackModel } from "#formats";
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

/** A STEP or ifcXML file, plain, gzipped or zipped, or an exchange package. */
export async function importUpload(host: ModelHost, bytes: Uint8Array, request: UploadImport): Promise<UploadImported> {
  const upload = asBuffer(bytes);
  const { maxBytes, encoding } = request;
  const received = await readPackage(upload, { maxBytes });
  if (!received) {
    const unpacked = await unpackModel(upload, { maxBytes, encoding });
    const models = [await importFile(host, unpacked, request)];
    return { models, notes: await importNotes(host, models, unpacked.attachments) };
  }
  const models = await importPackage(host, received, request);
  const { findings, header, verified } = received;
  const parts = received.models.map(({ attachments, origin }) => ({ attachments: attachments.length, origin }));
  return { models, notes: await importNotes(host, models), package: { findings, header, verified, models: parts } };
}
