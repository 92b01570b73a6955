import type { Distance } from "../inspector/place/distance.tsx";

/** Below a nanometre, what remains is the rounding of a turn. */
const PER_METRE = 1e9;

/**
 * A distance in the project's axes and in metres, in a model's own axes and unit. `frame` leads from the model to the
 * project. It turns and may scale, but keeps the axes square.
 */
export function distanceInModel([x, y, z]: Distance, frame: readonly number[], metresPerUnit: number): Distance {
  const along = (axis: number): number => {
    const [a, b, c] = frame.slice(axis * 4);
    const metres = (a * x + b * y + c * z) / (a * a + b * b + c * c);
    return Number((Math.round(metres * PER_METRE) / PER_METRE / metresPerUnit).toPrecision(14));
  };
  return [along(0), along(1), along(2)];
}
