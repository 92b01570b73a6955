import { inSlices } from "#formats";
import * as shapes from "#model";
import * as queries from "#query";
import { checkRevision, stateAt } from "../history/past.ts";
import { MAX_COMMITS_AHEAD, RevisionCursor } from "../history/revision-cursor.ts";
import type { LiveModel } from "../models/live-model.ts";
import { queryable } from "./queryable.ts";
import { revisionOf, type Target } from "./target.ts";

class Placing {
  readonly hashes = new shapes.ContentHashes();

  constructor(private readonly state: shapes.ModelState) {}

  advance(result: shapes.CommitResult): Promise<shapes.PlacedChange> {
    return inSlices(shapes.placedChange(this.state, result, this.hashes));
  }
}

class Selecting {
  readonly index: queries.QueryIndex;

  constructor(private readonly state: shapes.ModelState) {
    this.index = new queries.QueryIndex(state);
  }

  advance(result: shapes.CommitResult): Set<number> {
    this.index.advance(result);
    return shapes.rejoinedBy(this.state.transitionOf(result));
  }
}

interface Cursors {
  /** For whoever follows the newest commits. */
  readonly following: RevisionCursor<Placing>;
  /** For earlier revisions, so that reading one does not set the follower back. */
  readonly past: RevisionCursor<Placing>;
  readonly selecting: RevisionCursor<Selecting>;
}

const cursors = new WeakMap<LiveModel, Cursors>();

function cursorsOf(model: LiveModel): Cursors {
  const placing = (): RevisionCursor<Placing> => new RevisionCursor(model, (state) => new Placing(state));
  const found = cursors.get(model) ?? {
    following: placing(),
    past: placing(),
    selecting: new RevisionCursor(model, (state) => new Selecting(state)),
  };
  cursors.set(model, found);
  return found;
}

function placingAt(model: LiveModel, revision: number): RevisionCursor<Placing> {
  const { following, past } = cursorsOf(model);
  return revision >= following.revision ? following : past;
}

/** Every product with a body. `at` is a revision or its name, by default the newest. */
export async function placedModel({ model }: Target, at?: number | string): Promise<shapes.PlacedModel> {
  const revision = await revisionOf(model, at?.toString());
  return placingAt(model, revision).at(revision, (state, { hashes }) => inSlices(shapes.placeModel(state, hashes)));
}

/** One for each commit after a revision, oldest first and at most 256. `newest` tells whether more follow. */
export async function placedChanges(
  { model }: Target,
  { after, limit = MAX_COMMITS_AHEAD }: { after: number; limit?: number },
): Promise<{ newest: number; changes: shapes.PlacedChange[] }> {
  const newest = model.state.revision;
  if (after === newest) return { newest, changes: [] };
  const last = Math.min(newest, after + Math.min(limit, MAX_COMMITS_AHEAD));
  return { newest, changes: await placingAt(model, after).at(after, (_state, _kept, forward) => forward(last)) };
}

/** What the shapes of some elements are meshed from. Ask again for its `rest`. */
export async function shapeFile(
  { model }: Target,
  { at, keys, fullBytes }: { at: number; keys: string[]; fullBytes?: number },
): Promise<shapes.ShapeFile> {
  return placingAt(model, at).at(at, (state, { hashes }) =>
    inSlices(shapes.shapeFile(state.currentGraph, keys, { fullBytes, hashes })),
  );
}

export async function georeference({ model }: Target, at?: number | string): Promise<shapes.Georeference> {
  const state = at === undefined ? model.state : await stateAt(model, await revisionOf(model, at.toString()));
  await inSlices(state.indexClasses());
  return shapes.georeferenceOf(state.graph);
}

/**
 * If `whole`, the elements that any query selects at a revision. Otherwise those, selected or not, whose facts may differ
 * from `since`, which is cheap when `since` is the `at` of the call before.
 */
export async function clashFacts(
  target: Target,
  { at, where, since }: { at: number; where: string[]; since?: number },
): Promise<queries.ClashFacts & { whole: boolean }> {
  checkRevision(target.model, at);
  const asked: { query: queries.Query; facts?: queries.QueryFacts }[] = [];
  for (const query of where.map((text) => queries.parseQuery(text))) {
    const readsLog = query.needs.history || query.needs.findings;
    asked.push({ query, facts: readsLog ? (await queryable(target, String(at), query)).facts : undefined });
  }
  const follows =
    since !== undefined && since <= at && at - since <= MAX_COMMITS_AHEAD && !asked.some(({ facts }) => facts);
  return cursorsOf(target.model).selecting.at(follows ? since : at, async (state, { index }, forward) => {
    if (follows) {
      const { mistakes } = await inSlices(queries.clashFacts(index, asked, []));
      const changed = [...(await forward(at)), ...asked.map(({ query }) => index.affectedSince(since, { query })?.ids)];
      if (changed.every((ids) => ids !== undefined)) {
        const ids = changed.flatMap((each) => [...each]);
        const found = await inSlices(
          queries.clashFacts(
            index,
            asked,
            ids.filter((id) => state.graph.has(id)),
          ),
        );
        if (found.mistakes.every((mistake, position) => !mistake === !mistakes[position]))
          return { ...found, whole: false };
      }
    }
    return { ...(await inSlices(queries.clashFacts(index, asked))), whole: true };
  });
}
