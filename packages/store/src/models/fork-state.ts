import { eachInSteps, inSlices } from "#formats";
import { firstBranchNumber, LOCKS, type ModelState, resolveKey, type SnapshotRow } from "#model";
import type { StoredCommit } from "../commits/model-record.ts";
import type { Periods } from "../history/periods.ts";

/** Fewer edited instances than this are copied into each branch, which is then quicker to read. */
export const FEWEST_SHARED = 256;
/** A branch shares an earlier revision if no more commits than this lead from there to its fork. */
const MOST_BRIDGED = 250;

/** What a branch reads of its model. */
export interface Main {
  readonly id: string;
  readonly state: ModelState;
  readonly periods: Periods;
  read(after: number, limit: number): Promise<StoredCommit[]>;
}

/** The revisions of a model that its branches lie on. Each lasts as long as one of them. */
const bases = new WeakMap<Main, WeakRef<ModelState>[]>();

const basesOf = (main: Main): ModelState[] => bases.get(main)?.flatMap((weak) => weak.deref() ?? []) ?? [];

/** How many edited instances a model holds for its branches. */
export const sharedInstances = (main: Main): number => basesOf(main).reduce((sum, base) => sum + base.heldInstances, 0);

/**
 * What a branch starts with: the instances and settings of its model's revision. It has no locks, and its documents
 * start anew, so it is the same whether that revision is still the newest or is read from the past.
 */
export async function rowsAtFork(main: Main, revision: number): Promise<SnapshotRow[]> {
  return forBranch(await rowsAt(main, revision));
}

/** The state of `rowsAtFork`. The model's edits are held once for all the branches that fork near each other. */
export async function stateAtFork(main: Main, revision: number): Promise<ModelState> {
  const state = await instancesAtFork(main, revision);
  await inSlices(eachInSteps(state.edited(), (id) => recallFormerKeys(state, id)));
  return state;
}

/** So that the log and blame on a branch follow an entity back through the keys that it had before the fork. */
function recallFormerKeys({ graph, fields }: ModelState, id: number): void {
  const formerKeys = graph.formerKeys(id).filter((former) => resolveKey(graph, former) === id);
  if (formerKeys.length === 0) return;
  const key = graph.keyOf(id);
  for (const former of formerKeys) fields.set(former, { fields: {}, movedTo: key });
  fields.set(key, { fields: {}, formerKeys });
}

async function instancesAtFork(main: Main, revision: number): Promise<ModelState> {
  const [near] = basesOf(main)
    .filter((base) => base.revision <= revision && revision - base.revision <= MOST_BRIDGED)
    .sort((a, b) => b.revision - a.revision);
  const bridge = near && (await rowsSince(main, near, revision));
  if (near && bridge.filter(([kind]) => kind === "write").length <= near.heldInstances / 4) {
    return inSlices(near.layerInSteps(forBranch(bridge)));
  }
  const rows = await rowsAt(main, revision);
  const instances = rows.filter(([kind]) => kind === "write");
  if (instances.length < FEWEST_SHARED) return inSlices(main.state.siblingInSteps(forBranch(rows)));
  const made = await inSlices(main.state.siblingInSteps(rows));
  // Another branch may have been loading meanwhile.
  const base = basesOf(main).find((each) => each.revision === revision) ?? made;
  bases.set(
    main,
    [...new Set([...basesOf(main), base])].map((each) => new WeakRef(each)),
  );
  return inSlices(base.layerInSteps(forBranch(await rowsSince(main, base, revision))));
}

async function rowsAt(main: Main, revision: number): Promise<SnapshotRow[]> {
  const isNewest = revision === main.state.revision;
  const rows = isNewest ? main.state.snapshot() : (await main.periods.at(revision)).rowsAt(revision);
  return rows.filter(([kind]) => kind !== "document" && kind !== "fields");
}

/** What turns the instances of `base` into those of a later revision, with all of that revision's settings. */
async function rowsSince(main: Main, base: ModelState, revision: number): Promise<SnapshotRow[]> {
  const rows = [...base.settings.list("")].map(([key, value]): SnapshotRow => ["setting", key, value]);
  let { nextId } = base.graph;
  for (const { result } of await main.read(base.revision, revision - base.revision)) {
    for (const write of result?.writes ?? []) {
      rows.push(["write", write]);
      if ("keyword" in write) nextId = Math.max(nextId, write.id + 1);
    }
    for (const [key, value] of Object.entries(result?.settings ?? {})) rows.push(["setting", key, value]);
  }
  return [["head", revision, nextId], ...rows];
}

function forBranch(rows: readonly SnapshotRow[]): SnapshotRow[] {
  return rows
    .filter((row) => row[0] !== "setting" || LOCKS.writtenBy({ [row[1]]: row[2] }).length === 0)
    .map((row) => (row[0] === "head" ? ["head", row[1], firstBranchNumber(row[2])] : row));
}
