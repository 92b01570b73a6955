import { type Body, type Matrix, multiply } from "#geometry";
import type { PlacedElement, Unmeshed } from "#protocol";
import type { ElementFacts } from "#query";
import type { ClashDefinition } from "#store";

/** An element that some test selects. It has either a body or a reason why not. */
export interface LocatedElement extends Omit<ElementFacts, "selectedBy">, Pick<PlacedElement, "shape" | "matrix"> {
  /** By id. */
  readonly model: string;
  /** The queries that select it. */
  readonly selectedBy: readonly string[];
  readonly body?: Body;
  readonly reason?: Unmeshed["reason"];
}

export interface TestedElement extends LocatedElement {
  readonly inA: boolean;
  readonly inB: boolean;
}

/** What differs in one model. */
export interface ElementChanges<Element = TestedElement> {
  readonly model: string;
  readonly changed: readonly Element[];
  /** The keys of those that are gone, or are no longer selected. */
  readonly removed: readonly string[];
}

export type Selected = Omit<LocatedElement, "model" | "shape" | "matrix" | "body" | "reason">;

export const selectedOf = (facts: ElementFacts, queries: readonly string[]): Selected => ({
  ...facts,
  selectedBy: facts.selectedBy.map((at) => queries[at]),
});

export function locate(
  model: string,
  selected: Selected,
  { shape, matrix }: PlacedElement,
  frame: Matrix,
  meshed: Pick<Body, "parts"> | Unmeshed["reason"] = "failed",
): LocatedElement {
  const form =
    typeof meshed === "string"
      ? { reason: meshed }
      : { body: { parts: meshed.parts, matrix: multiply(frame, matrix) } };
  return { ...selected, model, shape, matrix, ...form };
}

/** A side that names no models has all that are not archived. */
export const covers = (side: ClashDefinition["a"], { id, archived }: { id: string; archived: boolean }): boolean =>
  side.models?.includes(id) ?? !archived;

/** As one test sees them. */
export function changesFor(
  { a, b }: ClashDefinition,
  archived: boolean,
  { model, changed, removed }: ElementChanges<LocatedElement>,
): ElementChanges {
  const [hasA, hasB] = [a, b].map((side) => covers(side, { id: model, archived }));
  const sided = changed.map((element) => ({
    ...element,
    inA: hasA && element.selectedBy.includes(a.where),
    inB: hasB && element.selectedBy.includes(b.where),
  }));
  return {
    model,
    changed: sided.filter(({ inA, inB }) => inA || inB),
    removed: [...removed, ...sided.flatMap(({ key, inA, inB }) => (inA || inB ? [] : [key]))],
  };
}
