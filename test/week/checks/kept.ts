import { isDeepStrictEqual } from "node:util";
import { PLACE } from "../edits.ts";
import type { Evidence } from "../evidence.ts";
import { DUCTS, RATING, wallsAt } from "../site.ts";
import { controlRecords, elementsOf } from "./stored.ts";

/** What was acknowledged is there, once, and what was refused is not. */
export function* kept(evidence: Evidence) {
  for (const part of [edits, values, memberships, projectActs]) yield* part(evidence);
}

function* edits({ ledger, commits }: Evidence) {
  for (const { mark, model, user, commit, refusal, repeated } of ledger.edits) {
    const landed = commits[model].filter(({ message }) => message === mark);
    const [first] = landed;
    if (landed.length > 1) yield `${mark} landed ${landed.length} times`;
    if (commit && !(first?.hash === commit.hash && first.revision === commit.revision && first.user === user)) {
      yield `${mark} of ${user} was acknowledged as revision ${commit.revision} of ${model}, and is lost`;
    }
    if (refusal && !repeated && first) yield `${mark} of ${user} was refused as ${refusal}, and landed`;
  }
}

/** The models hold the last merged export, with what the members asked for on top, in the order of the log. */
function* values(evidence: Evidence) {
  const { ledger, commits } = evidence;
  const blocks = [...wallsAt(ledger.merges.at(-1)?.issue ?? 0), ...DUCTS];
  const expected = new Map(
    blocks.map(({ key, name, at: [x, y] }) => [
      key,
      { Name: name, Tag: name, Description: null, [RATING]: null, x, y },
    ]),
  );
  const byMark = new Map(ledger.edits.map((edit) => [edit.mark, edit]));
  for (const { key, field, value } of Object.values(commits)
    .flat()
    .flatMap(({ message }) => byMark.get(message) ?? [])) {
    if (field === PLACE) expected.get(key).y += Number(value);
    else expected.get(key)[field] = value;
  }
  const elements = elementsOf(evidence);
  if (elements.size !== expected.size) yield `There are ${elements.size} elements instead of ${expected.size}`;
  for (const [key, cells] of expected) {
    for (const [column, value] of Object.entries(cells)) {
      const actual = elements.get(key)?.[column];
      const isSame = typeof value === "number" ? Math.abs(Number(actual) - value) < 1e-6 : actual === value;
      if (!isSame) yield `${column} of ${key} is ${actual} instead of ${value}`;
    }
  }
}

/** The control stream has the acknowledged changes in their order. A repeated request may be there twice. */
function* memberships(evidence: Evidence) {
  const gist = (value) => value && [value.role, value.organization, value.write?.map(({ fields }) => fields)];
  const stored = controlRecords(evidence)
    .filter(({ kind }) => /^(member|organization)-/.test(kind))
    .map(({ member, organization, user }) => ({
      name: member?.user ?? organization?.name ?? user,
      gist: gist(member ?? organization ?? null),
    }));
  const steps = (all, name: string) =>
    all
      .filter((each) => each.name === name)
      .map((each) => JSON.stringify(each.gist))
      .filter((step, at, list) => step !== list[at - 1]);
  const told = evidence.ledger.rights.map(({ name, value }) => ({ name, gist: gist(value) }));
  for (const name of new Set([...told, ...stored].map(({ name }) => name))) {
    const [is, should] = [steps(stored, name), steps(told, name)];
    if (!isDeepStrictEqual(is, should)) yield `The rights of ${name} went ${is} instead of ${should}`;
  }
}

function* projectActs({ ledger, commits, branches, issues, milestones }: Evidence) {
  for (const { branch } of ledger.merges) {
    const merges = commits.walls.filter(({ note }) => note?.merge?.name === branch).length;
    const states = branches.filter(({ name }) => name === branch).map(({ state }) => state);
    if (merges !== 1 || `${states}` !== "merged") yield `${branch} has ${merges} merges, and is [${states}]`;
  }
  for (const { id, title } of ledger.issues) {
    const found = issues.filter((issue) => issue.title === title);
    if (found.length !== 1 || found[0].id !== id) yield `The issue "${title}" is there ${found.length} times`;
  }
  for (const { issue, text } of ledger.comments) {
    const found = issues.find(({ id }) => id === issue)?.comments.filter((comment) => comment.text === text) ?? [];
    if (found.length !== 1) yield `The comment "${text}" is there ${found.length} times`;
  }
  for (const { name, after, approvers } of ledger.milestones) {
    const milestone = milestones.find((each) => each.name === name);
    for (const user of approvers) {
      if (!milestone?.approvals.some((approval) => approval.user === user))
        yield `${name} lacks the approval of ${user}`;
    }
    for (const [model, least] of Object.entries(after)) {
      const pinned = commits[model].find(({ hash }) => hash === milestone?.hashes[model]);
      if (!(pinned?.revision >= least)) yield `${name} does not pin revision ${least} of ${model} or a later one`;
    }
  }
}
