import { expect, test } from "vitest";
import { COMMITS_PER_READ, commitsAfter } from "./commit-range.ts";

const range = (after, last) => Array.from({ length: Math.max(last - after, 0) }, (_, at) => after + at + 1);

/** Three more commits land during the first read. */
async function revisionsRead(after, last?) {
  const state = { revision: 600 };
  async function read(from, limit) {
    expect(limit).toBeLessThanOrEqual(COMMITS_PER_READ);
    const revisions = range(from, Math.min(from + limit, state.revision));
    state.revision = 603;
    return revisions.map((revision) => ({ commit: { revision } })) as never;
  }
  const seen = [];
  for await (const { commit } of commitsAfter({ state, read }, after, last)) seen.push(commit.revision);
  return seen;
}

test.each([
  [1, 600, 600],
  [0, 2 * COMMITS_PER_READ, 2 * COMMITS_PER_READ],
  [7, 7, 7],
  [1, undefined, 603],
  [590, undefined, 603],
])("the commits after %i up to %s come once each, in order", async (after, last, reached) => {
  expect(await revisionsRead(after, last)).toEqual(range(after, reached));
});
