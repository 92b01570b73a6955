import type { ModelOffset } from "#protocol";

/** Turns the model about its own origin, wherever the frame puts that, and then shifts it. */
export function withOffset(frame: readonly number[], offset: ModelOffset | undefined): number[] {
  const moved = [...frame];
  if (!offset) return moved;
  const angle = ((offset.rotation ?? 0) * Math.PI) / 180;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  for (const column of [0, 4, 8]) {
    moved[column] = cos * frame[column] - sin * frame[column + 1];
    moved[column + 1] = sin * frame[column] + cos * frame[column + 1];
  }
  for (const [axis, distance] of offset.by.entries()) moved[12 + axis] += distance;
  return moved;
}
