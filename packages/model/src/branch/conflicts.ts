import { say } from "#messages/conflicts";
import type { BranchConflict, Conflict, JsonValue, Path, Side } from "#protocol";
import { brief } from "../commit/conflicts.ts";
import type { Mark } from "../field-log.ts";
import { type KeyedGraph, labelOf, textOf } from "../graphs/keyed-graph.ts";
import { lastChange, newest, subjectOf } from "../merge/conflicts.ts";
import { hashText } from "../push/hashing.ts";
import type { Place } from "../revert/reversal.ts";
import type { ModelState } from "../state.ts";
import { heldBy } from "./dependants.ts";
import { Digests } from "./digest.ts";
import type { UpdateTerms } from "./request.ts";
import type { Work } from "./work.ts";

const VALUES_NAMED = 5;

/** A value, with the version that its references point into. */
export type Shown = readonly [graph: KeyedGraph, value: JsonValue];

/** Names the conflicts of a merge or an update, and has each settled once. Ours is the side that is brought in. */
export class BranchConflicts {
  private readonly found = new Map<string, BranchConflict>();
  private readonly digests = new Digests();

  constructor(
    private readonly ourSide: Side,
    private readonly main: ModelState,
    private readonly terms: UpdateTerms,
  ) {}

  get all(): BranchConflict[] {
    return [...this.found.values()];
  }

  /** Both sides changed a field. True if ours stands. */
  field(place: Place, theirs: Shown, ours: Shown): boolean {
    return this.settle(place, theirs, ours, (label, onMain, onBranch, who) => {
      const field = place.path.length > 0 ? say("fieldOf", { path: place.path.join(" > "), label }) : label;
      return say("branchValue", { Field: field, onMain: brief(onMain), Who: who, onBranch: brief(onBranch) });
    });
  }

  /** One side deleted what the other worked on. True if ours stands. */
  deletion(id: number, theirs: KeyedGraph, ours: KeyedGraph, lost: Work): boolean {
    const show = (graph: KeyedGraph): Shown => [graph, graph.has(id) ? { ref: graph.keyOf(id) } : null];
    const named = lost.slice(0, VALUES_NAMED).map(({ path, after }) => `${path.join(" > ")} = ${brief(after)}`);
    const more = lost.length > VALUES_NAMED ? say("andMore", { n: lost.length - VALUES_NAMED }) : "";
    const words: Wording = (label, onMain, _onBranch, who) => {
      const [first, second] = onMain === null ? ["deleted", "changed"] : ["changed", "deleted"];
      return say("branchDeletion", { label, first, Who: who, second, named: named.join(", "), More: more });
    };
    return this.settle({ id, path: [] }, show(theirs), show(ours), words, lost);
  }

  private settle({ id, path }: Place, theirs: Shown, ours: Shown, words: Wording, lost?: Work): boolean {
    const [onMain, onBranch] = this.ourSide === "main" ? [ours, theirs] : [theirs, ours];
    const [graph] = onMain[0].has(id) ? onMain : onBranch;
    const subject = subjectOf(graph, id);
    const said = [subject.key, path, this.print(onMain), this.print(onBranch), lost && this.print([graph, lost])];
    const conflictId = hashText(JSON.stringify(said)).toString(36);
    let conflict = this.found.get(conflictId);
    if (!conflict) {
      const { user, revision } = this.changeOnMain(id, subject.key, path);
      const name = textOf(graph, id, "Name");
      const message = words(
        labelOf(graph, id),
        onMain[1],
        onBranch[1],
        user ? say("userAndRevision", { user, revision }) : say("revision", { revision }),
      );
      const values = { theirs: onMain[1], yours: onBranch[1], ...(name && { name }), ...(lost && { lost }) };
      conflict = { id: conflictId, ...subject, path, ...values, user, revision, message };
      const take = this.terms.settle?.(conflict);
      if (take) conflict = { ...conflict, take };
      this.found.set(conflictId, conflict);
    }
    return (conflict.take ?? "branch") === this.ourSide;
  }

  private changeOnMain(id: number, key: string, path: Path): Pick<Conflict, "user" | "revision"> {
    const { graph, fields, revision } = this.main;
    const since = this.terms.base.revision;
    const own = lastChange(fields, key, path, since) ?? lastChange(fields, key, [], since);
    // Putting something into a storey is logged on that thing.
    const within = (): Mark[] =>
      heldBy(graph, id).flatMap((held) => lastChange(fields, graph.keyOf(held), [], since) ?? []);
    return own ?? newest(within()) ?? { user: "", revision };
  }

  /** A resource counts by what it says: its number changes as main grows, and stays the same when it is edited. */
  private print([graph, value]: readonly [KeyedGraph, unknown]): string {
    return JSON.stringify(value).replace(/"ref":"#(\d+)"/g, (_, id) => `${this.digests.ofInstance(graph, Number(id))}`);
  }
}

type Wording = (label: string, onMain: JsonValue, onBranch: JsonValue, who: string) => string;
