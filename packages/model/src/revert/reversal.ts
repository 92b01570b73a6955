import type { JsonValue, Path } from "#protocol";
import { AttributeFields } from "../commit/attribute-fields.ts";
import type { Touch } from "../graph.ts";
import { isEntity, type KeyedGraph } from "../graphs/keyed-graph.ts";
import { isRelationship } from "../merge/relationships.ts";
import type { Three } from "../merge/three-way.ts";
import { isSet } from "../merge/traits.ts";
import type { Draft } from "../ops/draft.ts";
import { typesWithSet } from "../reading/properties.ts";
import { Content } from "./content.ts";

/** A field as users see it. */
export interface Place {
  readonly id: number;
  readonly path: Path;
}

/**
 * A merge of three versions in which a number means the same instance. It takes back the step from `was` to `made`,
 * in the model as it is `now`. For a revert that step is the commit. For a branch it leads from the branch to its
 * base, so taking it back makes the branch's changes.
 */
export abstract class Reversal {
  readonly was: KeyedGraph;
  readonly made: KeyedGraph;
  readonly now: KeyedGraph;
  /** What the step edited, and all that reaches it through resources or as a type's set. */
  readonly changed: ReadonlySet<number>;
  /** The relationships among `touched`. */
  readonly relationships: number[] = [];
  /** The entities among `touched`, as they were before the step or after it. */
  private readonly entities: number[] = [];
  /** Whether some of the step is to stay. */
  readonly isPartial: boolean = false;
  /** Whether each edited instance is sure to be reverted where it stands, whoever uses it. */
  readonly revertsInPlace: boolean = false;

  constructor(
    [made, was, now]: Three<KeyedGraph>,
    readonly touched: ReadonlyMap<number, Touch>,
    readonly draft: Draft,
    readonly content = new Content(),
  ) {
    [this.made, this.was, this.now] = [made, was, now];
    const kept = new Map<number, Touch>();
    touched.forEach((touch, id) => {
      if (touch.kind === "edited" || touch.kind === "replaced") kept.set(id, touch);
      if (!isEntity(was, id) && !isEntity(made, id)) return;
      this.entities.push(id);
      if (isRelationship(was, id) || isRelationship(made, id)) this.relationships.push(id);
    });
    const { reaching } = new AttributeFields(was, made, kept, new Map());
    const above = [...reaching.entries()].map(([id]) => id).filter((id) => was.has(id) && made.has(id));
    const changed = new Set([...kept.keys(), ...above]);
    for (const id of changed) {
      if (isSet(made, id)) for (const type of typesWithSet(made, id)) if (was.has(type)) changed.add(type);
    }
    this.changed = changed;
  }

  entitiesThatWere(kind: Touch["kind"]): number[] {
    return this.entities.filter((id) => this.touched.get(id)?.kind === kind);
  }

  /** How much of a field is to be taken back. */
  covers(_place: Place): "all" | "some" | "none" {
    return "all";
  }

  /** `was` and `now` each changed a field in their own way. True if `yours`, the value in `was`, is to stand. */
  abstract conflict(place: Place, theirs: JsonValue, yours: JsonValue): boolean;

  /** `now` lacks an entity that `was` needs. */
  abstract gone(id: number): void;

  /** `now` has given the key of an entity of `was` to another. */
  abstract taken(id: number): void;
}
