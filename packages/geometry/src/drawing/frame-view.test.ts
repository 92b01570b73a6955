import { expect, test } from "vitest";
import { type DrawnBody, drawnBody } from "./drawn-body.ts";
import { frameView } from "./frame-view.ts";

/** A level square. Its triangles after the first two have no area, and only add to the count. */
function plate(side: number, height: number, count = 2): DrawnBody[] {
  const positions = Float32Array.of(-1, -1, 0, 1, -1, 0, 1, 1, 0, -1, 1, 0).map((value) => (value * side) / 2);
  const triangles = Uint32Array.from({ length: count * 3 }, (_, at) => [0, 1, 2, 0, 2, 3][at] ?? 0);
  const body = drawnBody([{ mesh: { positions, triangles } }], [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, height, 1]);
  return body ? [body] : [];
}

test("a ceiling with too many triangles for the trials is still cut away", () => {
  const view = frameView({ marked: plate(1, 0), others: [...plate(20, -0.1), ...plate(20, 0.2, 13_000)] });
  expect(view?.clippingPlanes).toEqual([{ location: [0, 0, 0.005], direction: [0, 0, 1] }]);
});

test("a ceiling that rests on the marked is cut away with its underside", () => {
  const marked = [...plate(1, -0.25), ...plate(0.1, 0)];
  const view = frameView({ marked, others: [...plate(20, -0.3), ...plate(20, 0)] });
  expect(view?.clippingPlanes).toEqual([{ location: [0, 0, -0.005], direction: [0, 0, 1] }]);
});
