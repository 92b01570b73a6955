import { type Box, BoxIndex, boxAround, type Matrix, type Point } from "#geometry";
import type { ElementFacts } from "#query";
import type { Selection } from "./clash-file.ts";

/** For rounding, and for a mesher that draws a curve a little outside it. In metres. */
const SLACK = 0.001;
const FAR = 1e12;
const ANYWHERE: Box = [-FAR, -FAR, -FAR, FAR, FAR, FAR];

/** In the project's frame, without meshing anything. */
export function roughBoxes({ file, elements }: Selection, frame: Matrix): Map<ElementFacts, Box> {
  const inProject = ([x, y, z]: Point): Point => {
    const row = (at: number): number => frame[at] * x + frame[4 + at] * y + frame[8 + at] * z + frame[12 + at];
    return [row(0), row(1), row(2)];
  };
  return new Map(
    elements.map((element) => {
      const corners = file.corners.of(element.instance);
      return [element, corners ? boxAround(corners.map(inProject)) : ANYWHERE];
    }),
  );
}

/** Those of one side that come near enough to any of the other side with which they could clash. */
export function withinReach(
  side: ReadonlyMap<ElementFacts, Box>,
  others: ReadonlyMap<ElementFacts, Box>,
  clearance: number,
  counts: (one: ElementFacts, other: ElementFacts) => boolean,
): ElementFacts[] {
  const index = new BoxIndex<ElementFacts>();
  const anywhere: ElementFacts[] = [];
  for (const [other, box] of others) {
    if (box === ANYWHERE) anywhere.push(other);
    else index.set(other, box);
  }
  return [...side].flatMap(([one, box]) => {
    const mayClash = (other: ElementFacts): boolean => counts(one, other);
    return box === ANYWHERE || anywhere.some(mayClash) || index.near(box, clearance + SLACK).some(mayClash)
      ? [one]
      : [];
  });
}
