import { signal } from "@preact/signals";

/** Each carries white text, and none is the blue of one's own selection. */
const COLOURS = ["#c2410c", "#0f766e", "#9333ea", "#be185d", "#4d7c0f", "#a16207", "#0e7490", "#a21caf"];

/** The places in `COLOURS` of those whose own colour someone else here has. */
const displaced = signal<ReadonlyMap<string, number>>(new Map());

function ownPlace(user: string): number {
  let hash = 0;
  for (const character of user) hash = (hash * 31 + (character.codePointAt(0) ?? 0)) % 65_521;
  return hash % COLOURS.length;
}

/** Gives those who are here a colour each, while colours last. Every browser comes to the same result. */
export function shareColours(users: readonly string[]): void {
  const sorted = [...new Set(users)].sort();
  const taken = new Set<number>();
  const clashing: string[] = [];
  for (const user of sorted) {
    if (taken.has(ownPlace(user))) clashing.push(user);
    taken.add(ownPlace(user));
  }
  const places = new Map<string, number>();
  for (const user of clashing.slice(0, COLOURS.length - taken.size)) {
    let place = ownPlace(user);
    while (taken.has(place)) place = (place + 1) % COLOURS.length;
    taken.add(place);
    places.set(user, place);
  }
  if (JSON.stringify([...places]) !== JSON.stringify([...displaced.peek()])) displaced.value = places;
}

/** As `#rrggbb`. A component or an effect that calls this follows those who come and go. */
export const userColour = (user: string): string => COLOURS[displaced.value.get(user) ?? ownPlace(user)];
