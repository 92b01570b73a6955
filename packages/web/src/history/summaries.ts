import type { Client } from "#client";
import type { Commit } from "#protocol";

type Filter = NonNullable<Parameters<Client["log"]>[0]>;

/** As many as an opened row draws at first. */
const FIRST_CHANGES = { maxChanges: 50 };

/** A page of the log, in which a large commit has only its first changes, and that of the filter's entity. */
export async function readSummaries(client: Client, filter: Filter): ReturnType<Client["log"]> {
  const page = await client.log({ ...filter, ...FIRST_CHANGES });
  if (filter.entity === undefined || !page.commits.some(({ omittedChanges }) => omittedChanges)) return page;
  // From the page's own first revision, in case a commit has landed since.
  const after = page.commits[0].revision + (filter.order === "newest" ? 1 : -1);
  const matching = await client.log({ ...filter, after, limit: page.commits.length, changes: "matching" });
  const own = new Map(matching.commits.map(({ revision, changes }) => [revision, changes]));
  return { ...page, commits: page.commits.map((commit) => withChanges(commit, own.get(commit.revision) ?? [])) };
}

function withChanges(commit: Commit, wanted: Commit["changes"]): Commit {
  const { changes, omittedChanges } = commit;
  if (!omittedChanges) return commit;
  const missing = wanted.filter(({ key }) => !changes.some((change) => change.key === key));
  return { ...commit, changes: [...changes, ...missing], omittedChanges: omittedChanges - missing.length };
}

export const countChanges = ({ changes, omittedChanges = 0 }: Commit): number => changes.length + omittedChanges;
