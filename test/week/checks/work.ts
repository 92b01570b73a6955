import type { Evidence } from "../evidence.ts";
import { AIMS } from "../fire.ts";

/** How much happened in a week. */
export function tally({ ledger, commits, deliveries, clashes, issues }: Evidence) {
  const sum = (numbers: number[]) => numbers.reduce((all, each) => all + each, 0);
  const faults = (kind: string) => ledger.faults.filter((fault) => fault.kind.includes(kind));
  const cut = faults("kill").flatMap(({ caught }) => caught);
  const cutByAim = Object.entries(AIMS).map(([name, aim]) => [
    `cut.${name}`,
    cut.filter((write) => aim.test(write)).length,
  ]);
  return {
    commits: Object.values(commits).flat().length,
    refused: ledger.edits.filter(({ refusal }) => refusal === "forbidden").length + ledger.trespasses.length,
    rights: ledger.rights.length,
    merges: ledger.merges.length,
    sheets: ledger.edits.filter(({ field, commit }) => field === "Description" && commit).length,
    clashes: sum(clashes.map(({ history }) => history.length)),
    comments: ledger.comments.length,
    turns: sum(issues.map(({ history }) => history.filter(({ commit }) => commit).length)),
    milestones: ledger.milestones.length,
    deliveries: deliveries.length,
    kills: faults("kill").length,
    pauses: faults("pause").length,
    cut: cut.length,
    ...Object.fromEntries(cutByAim.filter(([, count]) => count)),
    held: sum(faults("pause").map(({ caught }) => caught.length)),
    conflicts: ledger.edits.filter(({ refusal }) => refusal === "conflict").length,
    resent: ledger.edits.filter(({ commit, repeated }) => commit && repeated).length,
  };
}

const LEAST = {
  commits: 40,
  refused: 50,
  merges: 5,
  sheets: 5,
  clashes: 2,
  comments: 12,
  turns: 1,
  milestones: 3,
  deliveries: 100,
  cut: 1,
  held: 1,
};

/** The week did real work, its faults caught writes in flight, and no server ended by itself. */
export function* work(evidence: Evidence) {
  const counts = tally(evidence);
  for (const [name, least] of Object.entries(LEAST)) if (counts[name] < least) yield `Only ${counts[name]} ${name}`;
  if (evidence.crashes > 0) yield `A server ended by itself ${evidence.crashes} times`;
}
