import { beforeAll, describe, expect, test } from "vitest";
import { natsServerPath } from "../support/nats.ts";
import { faultsIn } from "./checks/index.ts";
import type { Evidence } from "./evidence.ts";
import type { Backend } from "./servers.ts";
import { playWeek } from "./week.ts";

const SEED = 2;
const WITHIN_MS = 300_000;

const editBy = ({ ledger }, user: string) =>
  ledger.edits.find((edit) => edit.user === user && edit.commit && !edit.repeated);
const commitBy = ({ commits }, user: string) =>
  Object.values(commits)
    .flat()
    .find((commit) => commit.user === user);
const without = (week, type: string) => {
  const { body } = week.deliveries.find(({ body }) => JSON.parse(body).type === type);
  week.deliveries = week.deliveries.filter((delivery) => delivery.body !== body);
};

/** What a faulty server would leave behind, the check that must notice, and what it must say. */
const SPOILS: [string, string, RegExp, (week) => unknown][] = [
  ["a lost commit", "kept", /is lost/, (week) => (commitBy(week, "fire").message = "")],
  ["a doubled commit", "kept", /landed 2 times/, (week) => week.commits.walls.push(commitBy(week, "fire"))],
  ["a refused edit that landed", "kept", /and landed/, (week) => (editBy(week, "surveyor").refusal = "forbidden")],
  ["a lost value", "kept", /Name of .* instead of/, (week) => (week.rebuilt.table.rows[0].cells[0] = "Old")],
  [
    "a lost change of rights",
    "kept",
    /rights of fire/,
    (week) => week.ledger.rights.push({ name: "fire", value: null }),
  ],
  ["a merged branch that is open", "kept", /is \[open\]/, (week) => (week.branches[0].state = "open")],
  ["a lost issue", "kept", /issue .* 0 times/, (week) => week.issues.pop()],
  ["a lost comment", "kept", /comment .* 0 times/, (week) => week.issues[0].comments.pop()],
  ["a lost approval", "kept", /lacks the approval/, (week) => (week.milestones[0].approvals = [])],
  ["a wrong pin", "kept", /does not pin/, (week) => (week.milestones[0].hashes.walls = "")],
  ["a viewer's commit", "rights", /visitor wrote/, (week) => (commitBy(week, "engineer").user = "visitor")],
  ["a field beyond a grant", "rights", /fire wrote Description/, (week) => (commitBy(week, "surveyor").user = "fire")],
  ["a commit past the review", "rights", /architect wrote/, (week) => (commitBy(week, "surveyor").user = "architect")],
  ["a merge without approval", "rights", /checker wrote/, (week) => (week.branches[0].approvals = [])],
  ["a wrong refusal", "rights", /with the right/, (week) => (editBy(week, "surveyor").refusal = "forbidden")],
  ["a forbidden act", "rights", /was allowed/, (week) => (week.ledger.trespasses[0].status = 200)],
  [
    "a forbidden act that fails by chance",
    "rights",
    /answered 400/,
    (week) => (week.ledger.trespasses[0].status = 400),
  ],
  [
    "an altered record",
    "chains",
    /is altered/,
    (week) => (week.streams.control[1] = week.streams.control[1].replace("{", "{ ")),
  ],
  ["a missing record", "chains", /does not follow/, (week) => week.streams.control.splice(1, 1)],
  ["a failed verify", "chains", /verify says/, (week) => (week.verifications[2].ok = false)],
  ["an undelivered commit", "webhooks", /commit of/, (week) => without(week, "commit")],
  ["an undelivered merge", "webhooks", /branch.merged/, (week) => without(week, "branch.merged")],
  ["deliveries out of order", "webhooks", /commit of/, (week) => week.deliveries.reverse()],
  ["a wrong signature", "webhooks", /signature/, (week) => (week.deliveries[0].body += " ")],
  ["stale findings", "derived", /the findings/, (week) => week.served[0].findings.walls.pop()],
  ["a stale table", "derived", /the table/, (week) => week.served[0].table.rows.pop()],
  ["stale clashes", "derived", /the clashes/, (week) => week.served[0].clashes.pop()],
  ["a live client left behind", "derived", /is at revision/, (week) => week.screens[0].revision--],
  ["a stale live client", "derived", /client of visitor shows/, (week) => (week.screens[1].rows[0].Tag = "Old")],
  ["another export", "derived", /the exports/, (week) => (week.served[0].exports.ducts = "")],
  ["a clash that the rebuild misses", "derived", /The clashes are/, (week) => week.rebuilt.clashes.pop()],
  ["findings that the rebuild misses", "derived", /The IDS finds/, (week) => (week.rebuilt.findings.walls = [])],
  [
    "an issue that did not follow",
    "ties",
    /is Closed/,
    (week) => (week.issues.find(({ clashes }) => clashes.length).status = "Closed"),
  ],
  ["faults that hit nothing", "work", /Only 0 cut/, (week) => (week.ledger.faults = [])],
  ["a crash", "work", /ended by itself/, (week) => week.crashes++],
];

describe.skipIf(process.platform === "win32")("a week under fire", () => {
  const weeks: Partial<Record<Backend, Promise<Evidence>>> = {};
  const backends: Backend[] = natsServerPath() ? ["Level", "NATS"] : ["Level"];

  // Side by side, since each mostly waits.
  beforeAll(async () => {
    for (const backend of backends) weeks[backend] = playWeek(SEED, backend, WITHIN_MS);
    await Promise.allSettled(Object.values(weeks));
  }, 2 * WITHIN_MS);

  test.each(backends)("passes every check on %s", async (backend) => {
    expect(faultsIn(await weeks[backend])).toEqual({});
  });

  test.each(SPOILS)("would not pass with %s", async (_, check, words, spoil) => {
    const week = JSON.parse(JSON.stringify(await weeks.Level));
    spoil(week);
    expect(faultsIn(week)[check]).toContainEqual(expect.stringMatching(words));
  });
});
