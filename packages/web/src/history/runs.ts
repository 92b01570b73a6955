import { type Commit, type HistoryRow, historyRows } from "#protocol";

/** Names the description that a commit is typing in, if it does nothing else. */
function typedIn({ changes, message, note }: Commit): string | undefined {
  if (message || note || changes.length !== 1) return undefined;
  const [{ key, fields }] = changes;
  const path = fields.length === 1 ? fields[0].path : [];
  return path.length === 1 && String(path[0]).endsWith("Description") ? `${key} ${path[0]}` : undefined;
}

/**
 * The rows of the list, in groups that fold under their first. A client that knows no phrases commits each keystroke,
 * so such edits of one description go together. Each revision of `heads` starts a group.
 */
export function runsOf(commits: readonly Commit[], heads: ReadonlySet<number>): HistoryRow[][] {
  const runs: HistoryRow[][] = [];
  for (const row of historyRows(commits)) {
    const { commit } = row;
    const run = runs.at(-1);
    const text = typedIn(commit);
    if (run && text && text === typedIn(run[0].commit) && !heads.has(commit.revision)) run.push(row);
    else runs.push([row]);
  }
  return runs;
}
