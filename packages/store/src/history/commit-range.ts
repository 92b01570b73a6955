import type { StoredCommit } from "../commits/model-record.ts";

/** A read is checked and parsed in one go, while edits wait. */
export const COMMITS_PER_READ = 250;

interface CommitSource {
  readonly state: { readonly revision: number };
  read(after: number, limit: number): Promise<StoredCommit[]>;
}

/** The commits after a revision, oldest first. Without `last`, those that land meanwhile are among them. */
export async function* commitsAfter(
  model: CommitSource,
  after: number,
  last = Number.POSITIVE_INFINITY,
): AsyncGenerator<StoredCommit> {
  for (let done = after; done < Math.min(last, model.state.revision); ) {
    const batch = await model.read(done, Math.min(COMMITS_PER_READ, last - done));
    yield* batch;
    done += batch.length;
  }
}
