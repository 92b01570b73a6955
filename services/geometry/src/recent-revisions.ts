import type { PlacedChange } from "#model";
import type { PlacedElement } from "#protocol";
import type { ModelBodies } from "./model-bodies.ts";

const KEPT_COMMITS = 1000;
const KEPT_ELEMENTS = 50_000;

/** What a commit replaced. */
interface Replaced extends Pick<ModelBodies, "storeys" | "georeference"> {
  readonly elements: Map<string, PlacedElement | undefined>;
}

export interface Placed extends Pick<ModelBodies, "revision" | "storeys" | "georeference"> {
  /** Absent if `elements` are all of them. */
  readonly since?: number;
  readonly elements: PlacedElement[];
  readonly removed: string[];
}

/** A model's elements at its last revisions, so that what differs between two of them costs what was touched. */
export class RecentRevisions {
  /** One for each commit up to the newest. */
  private readonly replaced: Replaced[] = [];
  private kept = 0;
  private turn: Promise<unknown> = Promise.resolve();

  constructor(private readonly bodies: ModelBodies) {}

  get newest(): number {
    return this.bodies.revision;
  }

  get size(): number {
    return this.bodies.elements.size + this.kept;
  }

  has(revision: number): boolean {
    return revision <= this.newest && revision >= this.newest - this.replaced.length;
  }

  catchUp(): Promise<void> {
    const done = this.turn.then(async () => {
      for await (const _ of this.bodies.advance(undefined, (change) => this.note(change))) this.trim();
    });
    this.turn = done.catch(() => undefined);
    return done;
  }

  /** `revision` must be one that it has. It gives all elements if `since` is not. */
  at(revision: number, since?: number): Placed {
    const indexAfter = (each: number): number => this.replaced.length - (this.newest - each);
    const later = this.replaced.slice(indexAfter(revision));
    const then = new Map(later.toReversed().flatMap(({ elements }) => [...elements]));
    const elementOf = (key: string): PlacedElement | undefined =>
      then.has(key) ? then.get(key) : this.bodies.elements.get(key);
    const { storeys, georeference } = later[0] ?? this.bodies;
    if (since === undefined || !this.has(since)) {
      const keys = new Set([...this.bodies.elements.keys(), ...then.keys()]);
      return {
        revision,
        storeys,
        georeference,
        elements: [...keys].flatMap((key) => elementOf(key) ?? []),
        removed: [],
      };
    }
    const between = this.replaced.slice(indexAfter(Math.min(since, revision)), indexAfter(Math.max(since, revision)));
    const keys = [...new Set(between.flatMap(({ elements }) => [...elements.keys()]))];
    const [elements, removed] = [keys.flatMap((key) => elementOf(key) ?? []), keys.filter((key) => !elementOf(key))];
    return { revision, since, storeys, georeference, elements, removed };
  }

  private note(change: PlacedChange): void {
    const { elements, storeys, georeference } = this.bodies;
    const keys = [...change.removed, ...change.elements.map(({ key }) => key)];
    const replaced = { storeys, georeference, elements: new Map(keys.map((key) => [key, elements.get(key)])) };
    this.replaced.push(replaced);
    this.kept += replaced.elements.size;
  }

  private trim(): void {
    while (this.replaced.length > KEPT_COMMITS || this.kept > KEPT_ELEMENTS)
      this.kept -= this.replaced.shift()?.elements.size ?? 0;
  }
}
