import { Ref, refsIn, sameValue, type Value } from "#formats";
import type { Field, Path } from "#protocol";
import type { Attribute, IfcClass } from "#schema";
import { isReferenceSet } from "../documents/layout.ts";
import type { MemberDelta, Touch } from "../graph.ts";
import { attributeValue, isA, isEntity, isRekeyed, type KeyedGraph, typeName } from "../graphs/keyed-graph.ts";
import { Multimap } from "../graphs/multimap.ts";
import { memberDelta } from "../graphs/writes.ts";
import { roleOf } from "../ops/ownership.ts";
import { describe } from "../reading/json.ts";

/** Deeper than any real chain of resources; it ends the walk on a cycle. */
const MAX_PATH = 64;

/** Works out which fields of an entity a commit changed, in its own record and in the resources that it reaches. */
export class AttributeFields {
  /** For each instance, the attributes through which it reaches an edited resource. */
  readonly reaching = new Multimap<number, number>();

  constructor(
    readonly before: KeyedGraph,
    readonly after: KeyedGraph,
    readonly touched: ReadonlyMap<number, Touch>,
    readonly origins: ReadonlyMap<number, number>,
  ) {
    const edited = new Set<number>();
    touched.forEach(({ kind }, id) => {
      if (kind === "edited" && !isEntity(after, id)) edited.add(id);
    });
    for (const resource of edited) {
      for (const edge of after.referrers(resource)) {
        if (roleOf(after, edge) !== "uses" || isA(after, edge.source, "IfcOwnerHistory")) continue;
        this.reaching.add(edge.source, edge.attribute);
        if (!isEntity(after, edge.source)) edited.add(edge.source);
      }
    }
  }

  /** Whether the commit may have changed this attribute of an instance that it did not replace. */
  affects(id: number, index: number): boolean {
    const touch = this.touched.get(id);
    return Boolean(touch?.attributes.has(index) || touch?.members.has(index) || this.reaching.get(id)?.has(index));
  }

  of(id: number): Field[] {
    const { before, after } = this;
    const fields: Field[] = [];
    if (before.classOf(id) === after.classOf(id)) {
      this.compareInstances(id, id, [], fields);
      return fields;
    }
    if (before.has(id) && after.has(id))
      fields.push({ path: ["type"], before: typeName(before, id), after: typeName(after, id) });
    for (const attribute of attributesOfBoth(before.classOf(id), after.classOf(id))) {
      const { name, derived } = attribute;
      if (derived || name === "OwnerHistory" || (name === "GlobalId" && !isRekeyed(before, after, id))) continue;
      this.compareAttribute(
        attribute,
        attributeValue(before, id, name),
        attributeValue(after, id, name),
        [name],
        fields,
      );
    }
    return fields;
  }

  private compareInstances(old: number, now: number, path: Path, fields: Field[]): void {
    const edited = old === now && this.touched.get(now)?.kind !== "replaced";
    for (const attribute of this.after.classOf(now)?.attributes ?? []) {
      const { index, name } = attribute;
      if (name === "OwnerHistory" || (edited && !this.affects(now, index))) continue;
      const onlyMembers = edited && isReferenceSet(attribute.type) && !this.reaching.get(now)?.has(index);
      const delta = onlyMembers ? this.touched.get(now)?.members.get(index) : undefined;
      if (delta) this.reportMembers(delta, [...path, name], fields);
      else
        this.compareAttribute(
          attribute,
          this.before.attribute(old, index),
          this.after.attribute(now, index),
          [...path, name],
          fields,
        );
    }
  }

  private compareAttribute(attribute: Attribute, old: Value, now: Value, path: Path, fields: Field[]): void {
    if (attribute.name === "PlacementRelTo") {
      const keyed = (graph: KeyedGraph, value: Value): { ref: string } | null =>
        value instanceof Ref ? { ref: graph.keyOf(value.id) } : null;
      if (!sameValue(old, now)) fields.push({ path, before: keyed(this.before, old), after: keyed(this.after, now) });
    } else if (isReferenceSet(attribute.type)) this.compareSets(refsIn(old), refsIn(now), path, fields);
    else this.compareValues(old, now, path, fields);
  }

  private compareSets(old: number[], now: number[], path: Path, fields: Field[]): void {
    if (old.length === 0 || now.length === 0) {
      this.reportMembers({ added: new Set(now), removed: new Set(old) }, path, fields);
      return;
    }
    const had = new Set(old);
    const has = new Set(now);
    const asBefore = now.map((id, position) => {
      const origin = this.origins.get(id);
      const was =
        origin !== undefined && had.has(origin) && !has.has(origin) && !isEntity(this.after, id) ? origin : id;
      if (had.has(was)) this.compareValues(new Ref(was), new Ref(id), [...path, position], fields);
      return was;
    });
    this.reportMembers(memberDelta(old, asBefore), path, fields);
  }

  private reportMembers({ added, removed }: MemberDelta, path: Path, fields: Field[]): void {
    if (added.size + removed.size === 0) return;
    fields.push({
      path,
      added: [...added].map((id) => ({ ref: this.after.keyOf(id) })),
      removed: [...removed].map((id) => ({ ref: this.before.keyOf(id) })),
    });
  }

  private compareValues(old: Value, now: Value, path: Path, fields: Field[]): void {
    if (old instanceof Ref && now instanceof Ref && (old.id === now.id || this.origins.get(now.id) === old.id)) {
      const changed = this.touched.has(now.id) || this.reaching.get(now.id) !== undefined;
      if (!isEntity(this.after, now.id)) {
        if (changed && path.length < MAX_PATH) this.compareInstances(old.id, now.id, path, fields);
        return;
      }
    }
    if (Array.isArray(old) && Array.isArray(now) && old.length === now.length && refsIn(now).length > 0) {
      for (const [position, item] of now.entries())
        this.compareValues(old[position], item, [...path, position], fields);
    } else if (!sameValue(old, now)) {
      fields.push({ path, before: describe(this.before, old), after: describe(this.after, now) });
    }
  }
}

/** Each name once, as the later class has it. */
function attributesOfBoth(old: IfcClass | undefined, now: IfcClass | undefined): Iterable<Attribute> {
  if (!old || !now) return (old ?? now)?.attributes ?? [];
  return new Map([...old.attributes, ...now.attributes].map((each) => [each.name, each])).values();
}
