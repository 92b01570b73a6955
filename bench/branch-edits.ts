import type { Entity, Op } from "#protocol";

export const EDITS = 100;

/** The keys of `count` elements that can be moved. `read` takes what follows the model's address. */
export async function elementsToEdit(
  read: (path: string) => Promise<{ entities: Entity[] }>,
  count: number,
): Promise<string[]> {
  const { entities } = await read("/entities?type=IfcElement&limit=1000");
  const placed = entities.filter(({ container, attributes }) => container && attributes.ObjectPlacement);
  if (placed.length < count)
    throw new Error(`The model needs ${count} placed elements in storeys, and has ${placed.length}.`);
  return placed.slice(0, count).map(({ key }) => key);
}

/** One edit of each element: a name, a property and a move in rotation. A new `label` gives new values. */
export function editsOf(keys: readonly string[], label: string): Op[] {
  return keys.map((id, at): Op => {
    if (at % 3 === 0) return { op: "set", id, attribute: "Name", value: `${label} ${at}` };
    if (at % 3 === 1) return { op: "setProperty", id, pset: "Review", name: "Status", value: label };
    return { op: "move", id, by: [0.5, 0, 0] };
  });
}
