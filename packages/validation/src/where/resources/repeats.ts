import type { Node } from "../../engine/node.ts";
import type { Breach } from "../../engine/rule.ts";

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
  for (const member of members) {
    const key = keyOf(member);
    if (key === undefined) continue;
    const earlier = seen.get(key);
    if (earlier) breaches.push({ flaw: `${earlier.count++} ${key}`, message: describe(earlier.first, member, key) });
    else seen.set(key, { first: member, count: 1 });
  }
  return breaches;
}
