import { inSlices } from "#formats";
import type { ModelState } from "#model";
import type { Finding, TableRequest } from "#protocol";
import { type FindingsOn, parseTable, type TablePart, TableReader } from "#query";
import { affectedSince, findingsOf, queryable } from "../calls/queryable.ts";
import type { Target } from "../calls/target.ts";
import { checkRevision } from "../history/past.ts";
import type { LiveModel } from "../models/live-model.ts";

/** Reading more commits for their findings would cost more than sending every row. */
const MAX_COMMITS_READ = 500;

export async function readTablePart(
  target: Target,
  name: string,
  request: TableRequest,
  { room, isProject }: { room: number; isProject: boolean },
): Promise<TablePart> {
  const { model } = target;
  const { since, marks } = request;
  const table = parseTable(request, { anySchema: isProject });
  const { state, index, facts } = await queryable(target, request.at, table.query);
  const reader = new TableReader(index, table, facts, room);
  const { revision } = state;
  if (since === undefined) await inSlices(reader.readAll());
  else {
    checkRevision(model, since);
    const remarked = marks ? await remarkedSince(model, since, revision) : [];
    const { ids, deleted } = await affectedSince(target, index, since, table);
    const all = new Set(ids.concat(remarked ?? (await inSlices(index.selectInSteps(table.query, facts)))));
    const present = [...all].filter((id) => state.graph.has(id)).sort((a, b) => a - b);
    await inSlices(reader.readChanges({ ids: present, deleted }, revision));
  }
  const part = reader.finish(name, marks ? await findingsOn(model, state) : undefined);
  // The marks that later commits changed are still to be asked for.
  return marks && since !== undefined ? { ...part, revision } : part;
}

/** The entities whose findings changed, which an edit of another can bring about. Undefined if any may have. */
async function remarkedSince(model: LiveModel, since: number, revision: number): Promise<number[] | undefined> {
  if (revision - since > MAX_COMMITS_READ) return undefined;
  const revisions = Array.from({ length: revision - since }, (_, at) => since + at + 1);
  const commits = await model.commitsAt(revisions);
  const ids: number[] = [];
  for (const { findings, settings } of commits) {
    const changed = findings.added.concat(findings.fixed);
    if (findings.omitted || Object.keys(settings ?? {}).some((key) => key.startsWith("rules/"))) return undefined;
    for (const { instance } of changed) if (instance !== null) ids.push(instance);
  }
  return ids;
}

async function findingsOn(model: LiveModel, state: ModelState): Promise<FindingsOn> {
  if (state === model.state) return (await model.checkedFindings()).byInstance();
  const byInstance = new Map<number | null, Finding[]>();
  for (const finding of await findingsOf(model, state)) {
    if (finding.kind === "syntax") continue;
    byInstance.get(finding.instance)?.push(finding) ?? byInstance.set(finding.instance, [finding]);
  }
  return (instance) => byInstance.get(instance) ?? [];
}
