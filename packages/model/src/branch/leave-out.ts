import { say } from "#messages/conflicts";
import { type ChangeRef, type Path, problemError, type Review } from "#protocol";
import { type KeyedGraph, resolveKey } from "../graphs/keyed-graph.ts";
import { Multimap } from "../graphs/multimap.ts";
import { isRelationship, targetsOf } from "../merge/relationships.ts";
import type { Draft } from "../ops/draft.ts";
import { sweep } from "../ops/sweep.ts";
import { nameOf, ownSetsOf, valuesOf } from "../reading/properties.ts";
import { typeOf } from "../reading/relations.ts";
import { CLASSIFICATIONS, ownClassificationsOf } from "../reading/ties.ts";
import { isObject } from "../revert/removal.ts";
import { Restorer } from "../revert/restorer.ts";
import { type Place, Reversal } from "../revert/reversal.ts";
import { relatedBy, SINGLE, tiePath } from "../revert/tie-paths.ts";
import { TieReverter } from "../revert/ties.ts";
import { ValueReverter } from "../revert/values.ts";
import { heldBy, reachedFrom, remove } from "./dependants.ts";
import { touchesBetween } from "./differences.ts";
import type { Versions } from "./versions.ts";
import { isOnlyRehung } from "./work.ts";

const SINGLE_NAMES = new Set<unknown>(SINGLE.values());

/** Takes changes out of our side, with those that depend on them, and lists them all. */
export function leaveOut(versions: Versions, changes: readonly ChangeRef[]): Review["leftOut"] {
  if (changes.length === 0) return [];
  const { base, ours } = versions;
  const listed = new Map<string, Review["leftOut"][number]>();
  const keyOf = (id: number): string => (ours.has(id) ? ours : base).keyOf(id);
  const list = (id: number, path: Path, cause?: number): void => {
    const name = JSON.stringify([id, path]);
    if (listed.has(name)) return;
    const because = cause === undefined ? {} : { because: keyOf(cause) };
    listed.set(name, { key: keyOf(id), ...(path.length > 0 && { path }), ...because });
  };
  const fields = new Multimap<number, Path>();
  const leaveField = (id: number, path: Path, cause?: number): void => {
    list(id, path, cause);
    // A whole holds its parts in the same way as a storey holds its spaces.
    fields.add(id, path[0] === "partOf" ? ["container"] : path);
    if (path[0] === "container" && isOnlyRehung(id, base, ours)) fields.add(id, ["ObjectPlacement"]);
  };

  const [created, deleted]: number[][] = [[], []];
  for (const { key, path = [] } of changes) {
    const id = resolveKey(ours, key) ?? resolveKey(base, key);
    if (id === undefined) {
      throw problemError("bad-request", say("nothingToLeaveOut", { key: JSON.stringify(key) }));
    }
    if (!ours.has(id)) deleted.push(id);
    else if (!base.has(id) && path.length === 0) created.push(id);
    else leaveField(id, path);
    const type = typeOf(ours, id)?.target;
    const isInherited = path.length === 2 && !hasOwn(ours, id, path) && !hasOwn(base, id, path);
    if (type !== undefined && isInherited && typeOf(base, id)?.target === type) leaveField(type, path, id);
  }

  const dropped = reachedFrom(created, (id) => heldBy(ours, id).filter((part) => !base.has(part)));
  for (const [id, cause] of dropped) {
    list(id, [], cause);
    // What was moved into it, or given it as a type, goes back to where it was.
    for (const { source } of ours.referrers(id)) {
      if (!isRelationship(ours, source) || !targetsOf(ours, source).includes(id)) continue;
      const path = tiePath(ours, source);
      for (const member of relatedBy(ours, source)) {
        if (dropped.has(member)) continue;
        if (SINGLE_NAMES.has(path[0])) leaveField(member, path, id);
        else list(member, path, id);
      }
    }
  }

  // A field cannot go back to what ours deleted, so that stays too.
  const needed = new Map<number, number>();
  for (const [id, paths] of fields.entries()) {
    for (const { source, attribute } of base.referrers(id)) {
      if (!isRelationship(base, source) || base.classOf(source)?.attributes[attribute].name.startsWith("Relating"))
        continue;
      if (coverage(paths, tiePath(base, source)) === "none") continue;
      for (const target of targetsOf(base, source))
        if (isObject(base, target) && !ours.has(target)) needed.set(target, id);
    }
  }
  for (const id of deleted) list(id, []);
  for (const [id, cause] of versions.keep([...deleted, ...needed.keys()], base, ours)) {
    list(id, [], cause ?? needed.get(id));
  }

  versions.editOurs((draft) => {
    if (listed.size > deleted.length) takeBack(new PartialReversal(versions.base, ours, fields, draft));
    remove(draft, dropped.keys());
  });
  return [...listed.values()];
}

function hasOwn(graph: KeyedGraph, id: number, [first, second]: Path): boolean {
  if (first === CLASSIFICATIONS) return ownClassificationsOf(graph, id).has(String(second));
  const sets = ownSetsOf(graph, id).filter((set) => nameOf(graph, set) === first);
  return valuesOf(graph, sets).has(String(second));
}

function coverage(paths: Iterable<Path>, path: Path): ReturnType<Reversal["covers"]> {
  let covered: "some" | "none" = "none";
  for (const other of paths) {
    if (!other.every((step, at) => at >= path.length || step === path[at])) continue;
    if (other.length <= path.length) return "all";
    covered = "some";
  }
  return covered;
}

/** Reverts some fields of our side to the base. Nothing came after ours, so nothing conflicts. */
class PartialReversal extends Reversal {
  override readonly isPartial = true;

  constructor(
    base: KeyedGraph,
    ours: KeyedGraph,
    readonly fields: Multimap<number, Path>,
    draft: Draft,
  ) {
    super([ours, base, ours], touchesBetween(base, ours), draft);
  }

  override covers({ id, path }: Place): ReturnType<Reversal["covers"]> {
    return coverage(this.fields.get(id) ?? [], path);
  }

  conflict(): boolean {
    return true;
  }

  gone(): void {}

  taken(): void {}
}

function takeBack(reversal: PartialReversal): void {
  const { was, made, draft, changed } = reversal;
  const restorer = new Restorer(reversal);
  const values = new ValueReverter(reversal, restorer);
  const ties = new TieReverter(reversal, restorer, values);
  for (const [id] of reversal.fields.entries()) {
    if (changed.has(id) && was.has(id) && made.has(id)) values.inPlace(id);
  }
  ties.revertSets();
  ties.revertOthers();
  values.keys();
  sweep(draft, true);
}
