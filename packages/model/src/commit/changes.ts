import type { Field } from "#protocol";
import { isEntity } from "../graphs/keyed-graph.ts";
import { touchesOf } from "../graphs/writes.ts";
import type { Draft } from "../ops/draft.ts";
import { isPropertySet, listingOf } from "../reading/properties.ts";
import type { Subject } from "../subject.ts";
import { AttributeFields } from "./attribute-fields.ts";
import { RelatedFields } from "./related-fields.ts";

/** What a draft does to each entity, those that the ops named first. `refresh` may read differently now. */
export function findChanges(draft: Draft): { subjects: Subject[]; refresh: Set<number> } {
  const { before, graph: after, named } = draft;
  const touched = touchesOf(after);
  const attributes = new AttributeFields(before, after, touched, draft.origins);
  const rooted = (id: number): boolean => isEntity(before, id) || isEntity(after, id);
  const changed = new Set<number>();
  for (const id of touched.keys()) if (rooted(id)) changed.add(id);
  for (const [id] of attributes.reaching.entries()) if (rooted(id)) changed.add(id);
  const related = new RelatedFields(attributes, changed);
  const refresh = related.concerned();

  const subjects: Subject[] = [];
  for (const id of new Set([...named, ...changed, ...refresh])) {
    const own = changed.has(id) || !rooted(id) ? ownFields(id, attributes, related) : [];
    const fields = refresh.has(id) ? own.concat(related.of(id)) : own;
    const action = !before.has(id) ? "ADDED" : after.has(id) ? "MODIFIED" : "DELETED";
    // A resource has a change of its own only where no entity can show it: a layer, a style.
    const shown = rooted(id)
      ? fields.length > 0 || touched.has(id)
      : own.length > 0 && !reachesEntity(draft, id, attributes);
    if (shown) subjects.push({ id, action, fields, echo: !changed.has(id) && !named.has(id) });
  }
  for (const id of named) if (!rooted(id) && touched.has(id)) refresh.add(id);
  return { subjects, refresh };
}

function ownFields(id: number, attributes: AttributeFields, related: RelatedFields): Field[] {
  const fields = attributes.of(id);
  const graph = attributes.after.has(id) ? attributes.after : attributes.before;
  const properties = isPropertySet(graph, id) ? related.ofSet(id) : [];
  if (properties.length === 0) return fields;
  const listing = listingOf(graph.classOf(id))?.name;
  return fields.filter(({ path }) => path[0] !== listing).concat(properties);
}

export function reachesEntity({ graph }: Draft, resource: number, { reaching }: AttributeFields): boolean {
  const above = new Set([resource]);
  for (const id of above) {
    for (const { source, attribute } of graph.referrers(id)) {
      if (!reaching.get(source)?.has(attribute)) continue;
      if (isEntity(graph, source)) return true;
      above.add(source);
    }
  }
  return false;
}
