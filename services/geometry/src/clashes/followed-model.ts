import type { Matrix } from "#geometry";
import type { PlacedChange } from "#model";
import type { PlacedElement } from "#protocol";
import type { ModelBodies } from "../model-bodies.ts";
import { type ElementChanges, type LocatedElement, locate, type Selected, selectedOf } from "./tested-element.ts";

export const isSame = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

/** A model as far as the clash tests have come in its log, with the bodies of what they select. */
export class FollowedModel {
  archived = false;
  frame: Matrix = [];
  queries: readonly string[] = [];
  /** Why a query does not fit this model, by its text. */
  mistakes = new Map<string, string>();
  readonly located = new Map<string, LocatedElement>();
  private readonly selected = new Map<string, Selected>();
  /** The keys whose `located` is out of date. */
  private readonly stale = new Set<string>();

  constructor(
    readonly id: string,
    readonly bodies: ModelBodies,
  ) {}

  get revision(): number {
    return this.bodies.revision;
  }

  setFrame(frame: Matrix): void {
    if (isSame(frame, this.frame)) return;
    this.frame = frame;
    for (const key of this.selected.keys()) this.stale.add(key);
  }

  async setQueries(queries: readonly string[]): Promise<void> {
    if (isSame(queries, this.queries)) return;
    this.queries = queries;
    await this.readFacts();
  }

  async advance({ revision, elements, removed, georeference }: PlacedChange): Promise<void> {
    for (const key of removed) {
      this.bodies.elements.delete(key);
      this.select(key, undefined);
    }
    for (const element of elements) {
      this.bodies.elements.set(element.key, element);
      if (this.selected.has(element.key)) this.stale.add(element.key);
    }
    const since = this.revision;
    this.bodies.revision = revision;
    this.bodies.georeference = georeference ?? this.bodies.georeference;
    if (this.queries.length > 0) await this.readFacts(since);
  }

  /** What has changed since the last call, once its meshes are made. */
  async takeChanges(): Promise<ElementChanges<LocatedElement>> {
    const { id: model, frame } = this;
    const wanted: [Selected, PlacedElement][] = [];
    const removed: string[] = [];
    for (const key of this.stale) {
      const [selected, placed] = [this.selected.get(key), this.bodies.elements.get(key)];
      if (selected && placed) wanted.push([selected, placed]);
      else if (this.located.delete(key)) removed.push(key);
    }
    this.stale.clear();
    if (wanted.length === 0) return { model, changed: [], removed };
    const bodies = await this.bodies.bodiesOf(wanted.map(([{ key }]) => key));
    const changed = wanted.map(([selected, placed]) => locate(model, selected, placed, frame, bodies.get(placed.key)));
    for (const element of changed) this.located.set(element.key, element);
    return { model, changed, removed };
  }

  private async readFacts(since?: number): Promise<void> {
    const where = [...this.queries];
    const { whole, elements, mistakes } = await this.bodies.handle.call("clashFacts", {
      at: this.revision,
      where,
      since,
    });
    this.mistakes = new Map(
      mistakes.flatMap((mistake, at) => (mistake === null ? [] : [[where[at], mistake] as const])),
    );
    if (whole) {
      const listed = new Set(elements.map(({ key }) => key));
      for (const key of this.selected.keys()) if (!listed.has(key)) this.select(key, undefined);
    }
    for (const facts of elements)
      this.select(facts.key, facts.selectedBy.length > 0 ? selectedOf(facts, where) : undefined);
  }

  private select(key: string, selected: Selected | undefined): void {
    if (isSame(selected, this.selected.get(key))) return;
    if (selected) this.selected.set(key, selected);
    else this.selected.delete(key);
    this.stale.add(key);
  }
}
