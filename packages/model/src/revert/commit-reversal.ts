import { Ref, type Value } from "#formats";
import { say } from "#messages/conflicts";
import type { Conflict, JsonValue, Path } from "#protocol";
import { brief } from "../commit/conflicts.ts";
import type { FieldLog, Mark } from "../field-log.ts";
import { attributeValue, isEntity, type KeyedGraph, labelOf } from "../graphs/keyed-graph.ts";
import { Overlay } from "../graphs/overlay.ts";
import { applyWrite } from "../graphs/writes.ts";
import { lastChange, NOBODY, newest, subjectOf } from "../merge/conflicts.ts";
import type { Draft } from "../ops/draft.ts";
import type { CommitResult } from "../record.ts";
import type { ModelState } from "../state.ts";
import { type Place, Reversal } from "./reversal.ts";
import { touchesIn } from "./touches.ts";

/** The reversal of one commit. It collects the conflicts with later work, any of which refuses the revert. */
export class CommitReversal extends Reversal {
  override readonly revertsInPlace = true;
  private readonly log: FieldLog;
  private readonly found = new Map<string, Conflict>();

  constructor(
    was: KeyedGraph,
    private readonly commit: CommitResult,
    draft: Draft,
    state: ModelState,
  ) {
    const made = state.revision === commit.revision ? state.graph : replay(was, commit);
    super([made, was, state.graph], touchesIn(commit.writes, was), draft);
    this.log = state.fields;
  }

  get conflicts(): Conflict[] {
    return [...this.found.values()];
  }

  /** Later work changed a field that the revert would write, and always stands. */
  conflict({ id, path }: Place, theirs: JsonValue, yours: JsonValue): boolean {
    const values = say("revertValues", { theirs: brief(theirs), yours: brief(yours) });
    this.report({ id, path }, theirs, yours, (label) => [
      say("changedField", { path: path.join(" > "), label }),
      `: ${values}`,
    ]);
    return false;
  }

  /** Later work built on an entity that the revert would delete. */
  builtOn(place: Place, theirs: JsonValue): void {
    this.report(place, theirs, null, (label) => [say("changedEntity", { label }), say("revertDeletes")]);
  }

  /** Later work deleted what the revert needs. */
  gone(id: number): void {
    this.report({ id, path: [] }, null, null, (label) => [say("deletedEntity", { label }), say("revertNeeds")]);
  }

  /** Later work gave the key of a deleted entity to another. */
  taken(id: number): void {
    const words = (label: string): [string, string] => [say("gaveGlobalId", { label }), ""];
    this.report({ id, path: [] }, null, null, words);
  }

  private report(
    { id, path }: Place,
    theirs: JsonValue,
    yours: JsonValue,
    words: (label: string) => [deed: string, outcome: string],
  ): void {
    const graph = [this.now, this.made].find((each) => each.has(id)) ?? this.was;
    const key = graph.keyOf(id);
    const mark = this.lastChange(key, path) ?? this.lastChangeAround({ id, path }) ?? this.lastChange(key, []);
    const [deed, outcome] = words(labelOf(graph, id));
    this.found.set(JSON.stringify([key, path]), {
      ...subjectOf(graph, id),
      path,
      theirs,
      yours,
      user: mark?.user ?? "",
      revision: mark?.revision ?? 0,
      message: mark
        ? say("laterCommit", { user: mark.user, Deed: deed, revision: mark.revision, Outcome: outcome })
        : say("laterWork", { Deed: deed, Outcome: outcome }),
    });
  }

  private lastChange(key: string, path: Path): Mark | undefined {
    return lastChange(this.log, key, path, this.commit.revision);
  }

  /** An edit of a style or the like is logged on the resource that its op named, which may lie above or below. */
  private lastChangeAround(place: Place): Mark | undefined {
    const { now, log, commit } = this;
    if (!now.has(place.id) || isEntity(now, place.id)) return undefined;
    const marks = placesAlong(now, place).flatMap(({ id, path }) => this.lastChange(now.keyOf(id), path) ?? []);
    const overlaps = (path: Path): boolean =>
      path.every((step, at) => at >= place.path.length || step === place.path[at]);
    const above = new Set([place.id]);
    for (const id of above) {
      for (const { source } of now.referrers(id)) if (!isEntity(now, source)) above.add(source);
      for (const { path, mark } of log.changesSince(now.keyOf(id), [], commit.revision, NOBODY)) {
        if (placesAlong(now, { id, path }).some((at) => at.id === place.id && overlaps(at.path))) marks.push(mark);
      }
    }
    return newest(marks);
  }
}

function replay(was: KeyedGraph, { writes }: CommitResult): KeyedGraph {
  const made = new Overlay(was);
  for (const write of writes) applyWrite(made, write);
  return made;
}

/** The same field, as seen from each instance that its path leads through. */
function placesAlong(graph: KeyedGraph, { id, path }: Place): Place[] {
  const places: Place[] = [];
  let value: Value = new Ref(id);
  for (const [at, step] of path.entries()) {
    if (value instanceof Ref && graph.has(value.id)) {
      places.push({ id: value.id, path: path.slice(at) });
      value = attributeValue(graph, value.id, String(step));
    } else value = Array.isArray(value) ? (value[Number(step)] ?? null) : null;
  }
  return places;
}
