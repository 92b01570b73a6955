import type { Commit } from "#protocol";

/** Names the description that a commit is typing in, if it does nothing else. */
function typedIn({ changes, message, note }: Commit): string | undefined {
  if (message || note || changes.length !== 1) return undefined;
  const [{ key, fields }] = changes;
  const path = fields.length === 1 ? fields[0].path : [];
  return path.length === 1 && String(path[0]).endsWith("Description") ? `${key} ${path[0]}` : undefined;
}

/** Each keystroke in a description is a commit, so those in a row go together. Each revision of `heads` starts a run. */
export function runsOf(commits: readonly Commit[], heads: ReadonlySet<number>): Commit[][] {
  const runs: Commit[][] = [];
  for (const commit of commits) {
    const run = runs.at(-1);
    const text = typedIn(commit);
    if (run && text && text === typedIn(run[0]) && !heads.has(commit.revision)) run.push(commit);
    else runs.push([commit]);
  }
  return runs;
}
