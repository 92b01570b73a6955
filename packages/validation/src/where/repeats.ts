import { say } from "#messages/entity-rules";
import type { Node } from "../engine/node.ts";
import type { Breach, Test } from "../engine/rule.ts";
import { show } from "../wording.ts";

/**
 * A breach for each member whose key an earlier one has. Its flaw is the key and how often that came before, so a
 * further repeat is new, while a member that is replaced by its copy is not.
 */
export function repeats(
  members: readonly Node[],
  keyOf: (member: Node) => string | undefined,
  describe: (first: Node, again: Node, key: string) => string,
): Breach[] {
  const seen = new Map<string, { first: Node; count: number }>();
  const breaches: Breach[] = [];
  // A set has no order, and a member that comes back to one may take its old place.
  for (const member of members.toSorted((a, b) => a.id - b.id)) {
    const key = keyOf(member);
    if (key === undefined) continue;
    const earlier = seen.get(key);
    if (earlier) breaches.push({ flaw: `${earlier.count++} ${key}`, message: describe(earlier.first, member, key) });
    else seen.set(key, { first: member, count: 1 });
  }
  return breaches;
}

/** Those without a name are passed over, so that they hide no duplicate among the others. */
export function repeatedNames(members: readonly Node[], noun: string): Breach[] {
  if (members.length < 2) return [];
  return repeats(
    members,
    (member) => member.text("Name"),
    (first, again, name) => say("repeatedName", { Noun: noun, name: show(name), id: first.id, other: again.id }),
  );
}

export const uniqueIn = (attribute: string, noun: string): Test => ({
  reads: [`${attribute}/Name`],
  check: (self) => repeatedNames(self.all(attribute), noun),
});
