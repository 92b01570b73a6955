import { createHash } from "node:crypto";
import type { Finding } from "#protocol";
import type { ModelEntry, Store } from "#store";
import { ADMIN_USER } from "#sync";
import { problemOf } from "../failure.ts";
import { aboutFile, readModelFile } from "../files/model-file.ts";

export interface Served {
  readonly model: ModelEntry;
  /** The further models that a package brought. */
  readonly others?: readonly ModelEntry[];
  /** About the package that was imported. */
  readonly findings?: readonly Finding[];
  /** What the import assumed or attached. */
  readonly warnings?: readonly string[];
  /** `differs`: the name is that of a model from other content, which is left as it is. */
  readonly outcome: "imported" | "known" | "differs";
}

interface FileToServe {
  readonly file: string;
  readonly name: string;
  readonly project?: string;
  /** Who imports it: by default the admin. */
  readonly user?: string;
  readonly encoding?: string;
  readonly maxBytes: number;
  readonly attachmentBytes: number;
}

/** The import keeps its first name as its source, by which it is still known after a rename. */
export async function importOnce(store: Store, wanted: FileToServe): Promise<Served> {
  const { file, name, project, user = ADMIN_USER, encoding, maxBytes, attachmentBytes } = wanted;
  const input = await readModelFile(file, maxBytes, encoding);
  const [first, second] = "models" in input ? input.models : [{ name, bytes: input.bytes }];
  const hash = createHash("sha256").update(first.bytes).digest("hex");
  const holder = store.catalog.findModel(second ? first.name : name);
  for (const model of store.catalog.listModels()) {
    // A damaged model is told of when it is asked for, and must not keep the rest from starting.
    const origin = await store.importedFile(model.id).catch((error: unknown) => {
      if (problemOf(error).code === "unavailable") throw error;
      return undefined;
    });
    if (origin?.hash === hash && (model.id === holder?.id || origin.source === name))
      return { model, outcome: "known" };
  }
  if (holder) return { model: holder, outcome: "differs" };

  const author = { user, application: "ifcsync serve" };
  try {
    const request = { name, project, source: name, encoding, author, attachmentBytes, maxBytes };
    const imported = await store.models.import(input, request);
    const [model, ...others] = imported.models;
    const { warnings } = imported.notes;
    return { model, others, findings: imported.package?.findings ?? [], warnings, outcome: "imported" };
  } catch (error) {
    // Another node came first, most likely with the same file.
    const isTaken = store.catalog.findModel(second ? first.name : name) !== undefined;
    if (problemOf(error).code === "exists" && isTaken) return importOnce(store, wanted);
    throw aboutFile(file, error);
  }
}
