import { nameMatches, type Pattern } from "../syntax/pattern.ts";
import type { Found, Properties, Property } from "./found.ts";
import type { Lookups } from "./lookups.ts";

export interface HeldProperty {
  readonly property: Property;
  readonly set: number;
  readonly inherited: boolean;
}

/** Where names repeat, the last one shows, as in an entity's `properties`. */
function lastIn(lookups: Lookups, sets: readonly number[], setName: string, name: string, inherited: boolean) {
  for (let at = sets.length - 1; at >= 0; at--) {
    const set = lookups.set(sets[at]);
    if (set.name !== setName) continue;
    const properties = lookups.propertiesOf(set);
    for (let place = properties.length - 1; place >= 0; place--) {
      if (properties[place].name === name) return { property: properties[place], set: set.id, inherited };
    }
  }
  return undefined;
}

/** The entity's own, even without a value, or else its type's. */
export const findProperty = (lookups: Lookups, id: number, set: string, name: string): HeldProperty | undefined =>
  lastIn(lookups, lookups.ownSets(id), set, name, false) ?? lastIn(lookups, lookups.inheritedSets(id), set, name, true);

/** What a filter compares: an own property without a value lets the type's show. */
export const filteredValue = (lookups: Lookups, id: number, set: string, name: string): Found =>
  lastIn(lookups, lookups.ownSets(id), set, name, false)?.property.found ??
  lastIn(lookups, lookups.inheritedSets(id), set, name, true)?.property.found ??
  null;

/** By set name, the type's first. The entity's own values replace the type's. `only` leaves out the other properties. */
export function setsMatching(
  lookups: Lookups,
  id: number,
  wanted: string | Pattern | undefined,
  only?: string | Pattern,
): Map<string, Properties> {
  const found = new Map<string, Properties>();
  for (const sets of [lookups.inheritedSets(id), lookups.ownSets(id)]) {
    for (const each of sets) {
      const set = lookups.set(each);
      if (wanted !== undefined && !nameMatches(wanted, set.name)) continue;
      const values: Properties = found.get(set.name) ?? new Map();
      found.set(set.name, values);
      for (const { name, found: value } of lookups.propertiesOf(set)) {
        if (only === undefined || nameMatches(only, name)) values.set(name, value);
      }
    }
  }
  return found;
}
