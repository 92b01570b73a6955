import type { JsonValue } from "#protocol";
import { isA, isEntity } from "../graphs/keyed-graph.ts";
import { SINGLE_TIES } from "../merge/relationships.ts";
import { isSet } from "../merge/traits.ts";
import { erase } from "../ops/deletion.ts";
import type { Draft } from "../ops/draft.ts";
import { isUnused, sweep } from "../ops/sweep.ts";
import { membersOf, tiesOf } from "../reading/relations.ts";
import { isValue } from "../revert/content.ts";
import { isObject, revertLooseEnds } from "../revert/removal.ts";
import { Restorer } from "../revert/restorer.ts";
import { type Place, Reversal } from "../revert/reversal.ts";
import { TieReverter } from "../revert/ties.ts";
import type { BranchConflicts } from "./conflicts.ts";
import { touchesBetween } from "./differences.ts";
import { BranchValues } from "./values.ts";
import type { Versions } from "./versions.ts";

/** Writes the changes of our side into a draft of theirs, by taking back the step from ours to the base. */
export class Landing extends Reversal {
  readonly restorer: Restorer;

  constructor(
    { base, ours, theirs }: Versions,
    private readonly conflicts: BranchConflicts,
    draft: Draft,
  ) {
    super([base, ours, theirs], touchesBetween(ours, base), draft);
    this.restorer = new Restorer(this);
  }

  conflict(place: Place, theirs: JsonValue, yours: JsonValue): boolean {
    return this.conflicts.field(place, [this.now, theirs], [this.was, yours]);
  }

  /** Whatever needs a deleted entity is work on it, so that deletion was settled as a conflict before. */
  gone(): void {}

  /** Two entities cannot share a key, so whichever side is taken, the one that has it keeps it. */
  taken(id: number): void {
    this.conflict({ id, path: ["GlobalId"] }, this.now.has(id) ? this.now.keyOf(id) : null, this.was.keyOf(id));
  }

  /** `stranded` are entities that theirs made within those that ours deletes. */
  write(stranded: readonly number[]): void {
    const { was: ours, made: base, now: theirs, draft, restorer, changed } = this;
    const values = new BranchValues(this, restorer);
    const ties = new TieReverter(this, restorer, values);
    const created = this.entitiesThatWere("deleted").filter((id) => isObject(ours, id));
    const deleted = this.entitiesThatWere("created").filter((id) => isObject(base, id) && theirs.has(id));
    for (const id of created) {
      if (theirs.has(id)) values.twin(id);
      else restorer.instance(id);
    }
    values.entities();
    ties.revertSets();
    for (const id of changed) {
      // Any other value was merged for each of its users, on the way down from them.
      const standsAlone = isEntity(base, id)
        ? isSet(base, id) && isUnused(base, id)
        : !isValue(base, id) || isUnused(base, id);
      if (!standsAlone || values.visited.has(id) || !theirs.has(id) || !draft.graph.has(id)) continue;
      values.inPlace(id);
      draft.named.add(id);
    }
    ties.revertOthers();
    const moved = deleted.flatMap((id) =>
      [...SINGLE_TIES.keys()].flatMap((kind) => membersOf(draft.graph, id, kind).map((member) => ({ kind, member }))),
    );
    erase(draft, [...deleted, ...stranded]);
    // What theirs moved into a place that goes is where ours has it.
    for (const { kind, member } of moved) {
      if (!draft.graph.has(member) || tiesOf(draft.graph, member, kind).length > 0) continue;
      for (const { via } of tiesOf(ours, member, kind)) ties.tieAgain(via, member);
    }
    values.keys();
    revertLooseEnds(this, restorer);
    // A placement that came back only as another's parent places nothing.
    for (const id of [...draft.graph.entries.keys()]) {
      if (!theirs.has(id) && base.has(id) && isA(draft.graph, id, "IfcObjectPlacement")) draft.released.add(id);
    }
    sweep(draft, true);
  }
}
