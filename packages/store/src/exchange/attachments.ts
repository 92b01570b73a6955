import { NoStreamError } from "#log";
import { say } from "#messages/exchange";
import { say as sayTitle } from "#messages/titles";
import { type Addition, type Author, decideAttach, decideDetach, type ModelState, requireAttachment } from "#model";
import { attachmentName, attachmentsTouchedBy, type Commit, problemError } from "#protocol";
import { sha256 } from "../chain/entry.ts";
import type { CommitIntent } from "../commits/batch.ts";
import { streamOf } from "../commits/model-record.ts";
import type { Environment } from "../environment.ts";
import { type LiveModel, modelDeleted } from "../models/live-model.ts";

/** The part of a `ModelHost` that is needed here. Naming the host would make a circle of imports. */
type LogHolder = { readonly environment: Pick<Environment, "log"> };

export interface NewAttachment extends Omit<Addition, "hash" | "size"> {
  readonly bytes: Uint8Array;
}

class Unchanged extends Error {}

/** All in one commit. Undefined if the model has them all already, with the same ties. */
export async function addAttachments(
  store: LogHolder,
  model: LiveModel,
  files: readonly NewAttachment[],
  author: Author,
  message?: string,
): Promise<Commit | undefined> {
  const intent = attachIntent(files, message);
  try {
    // Tried first, so that a refused file is not stored.
    const tried = await model.dryRun(intent, author);
    // A file that is kept beside another has got its name only now.
    const named = { ...intent, message: message ?? messageFor(attachmentsTouchedBy(tried.commit)) };
    for (const { bytes } of files) await store.environment.log.putBlob(streamOf(model.id), bytes).catch(explain);
    return (await model.propose(named, author)).commit;
  } catch (error) {
    if (error instanceof Unchanged) return undefined;
    throw error;
  }
}

const messageFor = (names: readonly string[]): string => sayTitle("attach", { n: names.length, name: names[0] });

export function attachIntent(files: readonly NewAttachment[], message?: string): CommitIntent {
  const additions = files.map(({ bytes, ...file }): Addition => {
    const fault = attachmentName.safeParse(file.name).error?.issues[0].message;
    if (fault)
      throw problemError("bad-request", say("badAttachmentName", { name: JSON.stringify(file.name), Fault: fault }));
    return { ...file, hash: sha256(bytes), size: bytes.length };
  });
  return {
    message: message ?? messageFor(files.map(({ name }) => name)),
    digest: "",
    decide(state, context) {
      const decision = decideAttach(state, additions, context);
      if (!decision) throw new Unchanged();
      return decision;
    },
  };
}

/** With `entity`, it is only untied from that. The content stays stored, for past revisions. */
export async function removeAttachment(
  model: LiveModel,
  name: string,
  { entity, message }: { readonly entity?: string; readonly message?: string },
  author: Author,
): Promise<Commit> {
  const intent: CommitIntent = {
    message:
      message ?? (entity === undefined ? sayTitle("removeAttachment", { name }) : sayTitle("untie", { name, entity })),
    digest: "",
    decide: (state, context) => decideDetach(state, name, entity, context),
  };
  return (await model.propose(intent, author)).commit;
}

/** As it is in `state`, which is any revision of the model. */
export async function readAttachment(
  store: LogHolder,
  model: LiveModel,
  state: ModelState,
  name: string,
): Promise<Uint8Array> {
  return readContent(store, model, requireAttachment(state, name).hash);
}

export function readContent(store: LogHolder, model: LiveModel, hash: string): Promise<Uint8Array> {
  return store.environment.log.getBlob(streamOf(model.id), hash).catch(explain);
}

function explain(error: unknown): never {
  throw error instanceof NoStreamError ? modelDeleted() : error;
}
