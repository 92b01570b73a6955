// A document's edits on their way through the model's pipeline.
import {
  type Author,
  committedText,
  decide,
  type MapWrite,
  type OpenDocument,
  type Phrase,
  textOp,
  writeOp,
} from "#model";
import { ProblemError } from "#protocol";
import type { CommitIntent } from "../commits/batch.ts";
import type { LiveModel } from "../models/live-model.ts";

/** So many refused writes are tried again beside the good ones, on which they may depend. */
const SECOND_TRIES = 20;

/** Why the edit was refused, if it was. A failure of the server is thrown, since the edit may yet land. */
export async function refusalOf(attempt: Promise<unknown>): Promise<string | undefined> {
  try {
    await attempt;
    return undefined;
  } catch (error) {
    if (error instanceof ProblemError && error.problem.status < 500) return error.problem.detail;
    throw error;
  }
}

/** The phrase is laid over the text as it is when its turn comes. Its id makes it land once. */
export function phraseIntent(document: OpenDocument, instance: number, { id, run, attribute }: Phrase): CommitIntent {
  return {
    id,
    digest: id,
    decide(state, context) {
      const text = document.typedText(attribute, id, committedText(state.graph, instance, attribute));
      return decide(state, { ops: [textOp(state.graph, instance, attribute, text)], typing: run }, context);
    },
  };
}

/** Makes one commit of those of the writes that can land. Returns why each of the others cannot. */
export async function commitWrites<Write extends MapWrite>(
  model: LiveModel,
  { instance, base, author }: { instance: number; base: number; author: Author },
  writes: readonly Write[],
): Promise<{ refused: Map<Write, string>; revision?: number }> {
  const intentOf = (some: readonly Write[]): CommitIntent => ({
    digest: "",
    decide: (state, context) =>
      decide(state, { ops: some.map((write) => writeOp(state.graph, instance, write)), base }, context),
  });
  const refused = new Map<Write, string>();
  let revision: number | undefined;
  const commit = async (some: readonly Write[]): Promise<void> => {
    ({ revision } = (await model.propose(intentOf(some), author)).commit);
  };
  const good = (): Write[] => writes.filter((write) => !refused.has(write));

  let reason = await refusalOf(commit(writes));
  if (reason !== undefined && writes.length > 1) {
    for (const write of writes) {
      const own = await refusalOf(model.dryRun(intentOf([write]), author));
      if (own !== undefined) refused.set(write, own);
    }
    for (const write of good().length > 0 ? [...refused.keys()].slice(0, SECOND_TRIES) : []) {
      if ((await refusalOf(model.dryRun(intentOf([...good(), write]), author))) === undefined) refused.delete(write);
    }
    if (refused.size > 0 && good().length > 0) reason = await refusalOf(commit(good()));
  }
  if (reason !== undefined) for (const write of good()) refused.set(write, reason);
  return { refused, revision };
}
