import type { Outline, OutlineNode } from "../workspace/outline.ts";

/** The tree may show a door in its opening, but the door is neither deleted nor locked with that. */
export const isOpening = (node: OutlineNode | undefined): boolean => node?.type.startsWith("IfcOpening") === true;

/** Leaves out what is inside another of the keys, since it goes along with that. */
export function outermost(keys: readonly string[], outline: Outline): string[] {
  const all = new Set(keys);
  return keys.filter((key) => {
    const passed = new Set([key]);
    for (let up = outline.get(key)?.parent; up !== undefined && !passed.has(up); up = outline.get(up)?.parent) {
      if (isOpening(outline.get(up))) return true;
      if (all.has(up)) return false;
      passed.add(up);
    }
    return true;
  });
}
