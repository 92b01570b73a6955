import type { Path, WebhookFilter } from "#protocol";
import type { IfcClass } from "#schema";

type Wanted = NonNullable<WebhookFilter["paths"]>[number];

/** Fields that are no attributes, and whose second step is no property. */
const NESTED_FIELDS = new Set<unknown>(["material", "classifications"]);

/** A path also matches what lies under it, and a change that replaced something above it. */
export function pathMatches(wanted: Wanted, path: Path, ifcClass: IfcClass | undefined): boolean {
  if (typeof wanted !== "string") {
    return wanted.every((step, at) => at >= path.length || String(step) === String(path[at]));
  }
  // Names of sets and properties may hold dots, so the text is never split.
  const isProperty = path.length === 2 && !NESTED_FIELDS.has(path[0]) && !ifcClass?.attribute(String(path[0]));
  if (isProperty) return wanted === path[0] || wanted === path[1] || wanted === path.join(".");
  const [text, changed] = [`${wanted}.`, `${path.join(".")}.`];
  return changed.startsWith(text) || text.startsWith(changed);
}
