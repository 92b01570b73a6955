import type { z } from "zod";
import { inSlices } from "#formats";
import { say } from "#messages/models";
import { diffStates } from "#model";
import {
  type Blame,
  type Commit,
  type diffQuery,
  type diff as diffShape,
  type LogContext,
  type LogPage,
  type LogQuery,
  type nameList,
  problemError,
  type tokensQuery,
} from "#protocol";
import { blameEntity } from "../history/blame.ts";
import { readLogContext } from "../history/log-context.ts";
import { csvOf, jsonLinesOf } from "../history/log-files.ts";
import { LogSearch } from "../history/log-search.ts";
import { stateAt } from "../history/past.ts";
import { resolveRevision, revisionNames } from "../history/revision-names.ts";
import { page, pageSize } from "./page.ts";
import { type Download, download } from "./results.ts";
import { revisionOf, type Target } from "./target.ts";

const CHANGES_PER_PAGE = 50_000;

/** The number of a revision that is given by number, time or name; by default the newest. */
export function revision({ model }: Target, text?: string): Promise<number> {
  return revisionOf(model, text);
}

export async function commitAt({ model }: Target, wanted: number): Promise<Commit> {
  const [stored] = wanted > 0 ? await model.read(wanted - 1, 1) : [];
  if (stored) return stored.commit;
  throw problemError("not-found", say("noSuchRevision", { revision: model.state.revision, wanted }));
}

export async function commitsAfter({ model }: Target, after: number, limit: number): Promise<Commit[]> {
  return (await model.read(after, limit)).map(({ commit }) => commit);
}

/** One commit can hold tens of thousands of changes, so a page of large ones ends early. */
export async function logPage({ model }: Target, query: LogQuery): Promise<LogPage> {
  const search = new LogSearch(model, query);
  const { warning } = search;
  const size = pageSize(query.limit);
  const commits: Commit[] = [];
  let changes = 0;
  for await (const commit of search.commits(size, query.changes === "matching")) {
    commits.push(withFirstChanges(commit, query.maxChanges));
    changes += commit.changes.length;
    if (commits.length < size && changes < CHANGES_PER_PAGE) continue;
    return { commits, next: search.continuesAfter(commit.revision) ? commit.revision : undefined, warning };
  }
  return { commits, warning };
}

function withFirstChanges(commit: Commit, most = Number.POSITIVE_INFINITY): Commit {
  const omittedChanges = commit.changes.length - most;
  return omittedChanges > 0 ? { ...commit, changes: commit.changes.slice(0, most), omittedChanges } : commit;
}

export function logFile({ model }: Target, query: LogQuery): Download & { warning?: string } {
  const { format, limit = Number.POSITIVE_INFINITY, changes = format === "csv" ? "matching" : "all" } = query;
  const search = new LogSearch(model, query);
  const write = format === "csv" ? csvOf : jsonLinesOf;
  return download(write(search.commits(limit, changes === "matching")), { warning: search.warning });
}

export function logContext({ model }: Target, after?: number): Promise<LogContext> {
  return readLogContext(model, after);
}

export function blame({ host, model }: Target, key: string): Promise<Blame> {
  return blameEntity(model, key, host);
}

export function names({ model }: Target, query: z.infer<typeof tokensQuery>): z.infer<typeof nameList> {
  const { items, next } = page(revisionNames(model.state), ({ name }) => name, query);
  return { names: items, next };
}

export async function diff({ model }: Target, query: z.infer<typeof diffQuery>): Promise<z.infer<typeof diffShape>> {
  // A later page compares the same two revisions, whatever has landed since.
  const [from, to, start] = query.after
    ? readCursor(query.after)
    : [await resolveRevision(model, query.from), await revisionOf(model, query.to), 0];
  checkContinues("from", query.from, from);
  checkContinues("to", query.to, to);
  const [before, after] = await Promise.all([stateAt(model, from), stateAt(model, to)]);
  const changes = await inSlices(diffStates(before, after));
  const end = start + pageSize(query.limit);
  const next = end < changes.length ? `${from}-${to}-${end}` : undefined;
  return { from, to, changes: changes.slice(start, end), next };
}

/** A name or a time may stand for another revision by now. A number cannot. */
function checkContinues(name: string, given: string | undefined, compared: number): void {
  if (given === undefined || !/^\d+$/.test(given) || Number(given) === compared) return;
  throw problemError("bad-request", say("otherComparison", { compared, given, end: name }));
}

function readCursor(cursor: string): number[] {
  if (/^\d+-\d+-\d+$/.test(cursor)) return cursor.split("-").map(Number);
  throw problemError("bad-request", say("badCursor", { cursor }));
}
