import { z } from "zod";
import { attachmentWrites } from "#model";
import type { Projection } from "../chain/projection.ts";
import type { ModelRecord } from "../commits/model-record.ts";
import { type ControlRecord, type KeptFile, keptFile } from "./control-record.ts";

const state = z.array(z.tuple([z.string(), z.array(keptFile)]));
type State = z.infer<typeof state>;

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
export class KeptFiles implements Projection<ControlRecord, State> {
  readonly kinds = ["file-kept", "model-deleted"] as const;
  readonly version = 1;
  readonly schema = state;
  private readonly byModel = new Map<string, KeptFile[]>();

  apply(record: ControlRecord): void {
    if (record.kind === "model-deleted") this.byModel.delete(record.id);
    if (record.kind !== "file-kept") return;
    const files = this.byModel.get(record.id) ?? [];
    files.push(record.file);
    this.byModel.set(record.id, files);
  }

  snapshot(): State {
    return [...this.byModel];
  }

  restore(models: State): void {
    for (const [id, files] of models) this.byModel.set(id, files);
  }

  /** Oldest first. */
  of(modelId: string): readonly KeptFile[] {
    return this.byModel.get(modelId) ?? [];
  }

  hashes(modelId: string): string[] {
    return this.of(modelId).map(({ hash }) => hash);
  }
}
