import { attachmentWrites } from "#model";
import type { ModelRecord } from "../commits/model-record.ts";
import type { ControlRecord, KeptFile } from "./control-record.ts";

/** The hash of the file that a revision came from. */
export function fileOf(record: ModelRecord): string | undefined {
  if (record.kind === "import") return record.file.hash;
  const push = record.result.note?.push;
  const file = push && typeof push === "object" && !Array.isArray(push) ? push.file : undefined;
  return typeof file === "string" ? file : undefined;
}

/** The hashes of all the stored files that a revision needs: the one that it came from, and its attachments. */
export function filesOf(record: ModelRecord): string[] {
  const attached = record.kind === "commit" ? attachmentWrites(record.result.settings) : [];
  return [fileOf(record), ...attached.map(([, stored]) => stored?.hash)].filter((hash) => hash !== undefined);
}

/** The files of pushes that changed nothing. They make no revision, and so the control stream lists them. */
export class KeptFiles {
  private readonly byModel = new Map<string, KeptFile[]>();

  apply(record: ControlRecord): void {
    if (record.kind === "model-deleted") this.byModel.delete(record.id);
    if (record.kind !== "file-kept") return;
    const files = this.byModel.get(record.id) ?? [];
    files.push(record.file);
    this.byModel.set(record.id, files);
  }

  /** Oldest first. */
  of(modelId: string): readonly KeptFile[] {
    return this.byModel.get(modelId) ?? [];
  }

  hashes(modelId: string): string[] {
    return this.of(modelId).map(({ hash }) => hash);
  }
}
