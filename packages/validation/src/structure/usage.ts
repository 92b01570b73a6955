import { forEachRef, Ref } from "#formats";
import type { Graph } from "#model";
import type { IfcClass } from "#schema";
import type { Flags } from "../flags.ts";
import { PerClass } from "../per-class.ts";

/** Resources that nothing need refer to, by the attribute that ties them to what they describe. */
const ATTACHED_BY = Object.entries({
  IfcCoordinateOperation: "SourceCRS",
  IfcGeometricRepresentationSubContext: "ParentContext",
  IfcIndexedColourMap: "MappedTo",
  IfcIndexedTextureMap: "MappedTo",
  IfcMaterialClassificationRelationship: "ClassifiedMaterial",
  IfcMaterialDefinitionRepresentation: "RepresentedMaterial",
  IfcMaterialProperties: "Material",
  IfcPresentationLayerAssignment: "AssignedItems",
  IfcProfileProperties: "ProfileDefinition",
  IfcShapeAspect: "PartOfProductDefinitionShape",
  IfcStyledItem: "Item",
  IfcTextureMap: "MappedTo",
  IfcWellKnownText: "CoordinateReferenceSystem",
});

/** Commits stamp these, and they stay on record once no owner history names them. That is nobody's fault to mend. */
const PARTIES = new Set(["IfcApplication", "IfcOrganization", "IfcPerson", "IfcPersonAndOrganization"]);

const needsNoUser = (ifcClass: IfcClass | undefined): boolean =>
  ifcClass !== undefined && (ifcClass.rooted || PARTIES.has(ifcClass.name));

/** Ordinary geometry is nearer than this to its element. */
const MAX_CLIMB = 24;
const NO_ATTRIBUTES: readonly number[] = [];
const attachments = new PerClass<readonly number[]>();

/** The attributes along which use runs backwards: from the target to the instance that refers to it. */
export function attachingAttributes(ifcClass: IfcClass | undefined): readonly number[] {
  if (!ifcClass) return NO_ATTRIBUTES;
  const known = attachments.get(ifcClass);
  if (known) return known;
  const attributes = ifcClass.isA("IfcResourceLevelRelationship")
    ? ifcClass.attributes
    : ATTACHED_BY.flatMap(([owner, name]) => (ifcClass.isA(owner) && ifcClass.attribute(name)) || []);
  const indexes = attributes.map(({ index }) => index);
  attachments.set(ifcClass, indexes);
  return indexes;
}

interface Visit {
  readonly id: number;
  readonly users: Iterator<number>;
}

/** Which instances of one graph an entity uses. It searches upwards, so an answer seldom costs more than one chain. */
export class Usage {
  constructor(
    private readonly graph: Graph,
    private readonly known: Flags | Map<number, boolean> = new Map(),
  ) {}

  isUsed(id: number): boolean {
    return this.settled(id) ?? (this.climbs(id, MAX_CLIMB) || this.search(id));
  }

  /** The instances that are used if this one is. */
  usedBy(id: number): number[] {
    const used: number[] = [];
    const add = (target: number): number => used.push(target);
    const args = this.graph.args(id);
    const attaching = attachingAttributes(this.graph.classOf(id));
    for (let index = 0; index < args.length; index++) if (!attaching.includes(index)) forEachRef(args[index], add);
    for (const { source, attribute } of this.graph.referrers(id)) if (this.attaches(source, attribute)) add(source);
    return used;
  }

  private attaches(id: number, attribute: number): boolean {
    return attachingAttributes(this.graph.classOf(id)).includes(attribute);
  }

  private settled(id: number): boolean | undefined {
    const ifcClass = this.graph.classOf(id);
    if (needsNoUser(ifcClass)) return true;
    return ifcClass || this.graph.has(id) ? this.known.get(id) : false;
  }

  private *usersOf(id: number): Generator<number> {
    for (const { source, attribute } of this.graph.referrers(id)) if (!this.attaches(source, attribute)) yield source;
    for (const attribute of attachingAttributes(this.graph.classOf(id))) {
      const value = this.graph.attribute(id, attribute);
      for (const member of Array.isArray(value) ? value : [value]) if (member instanceof Ref) yield member.id;
    }
  }

  /** Tries first referrers only, which settles nearly every instance without the bookkeeping of a search. */
  private climbs(id: number, steps: number): boolean {
    for (const { source, attribute } of this.graph.referrers(id)) {
      const ifcClass = this.graph.classOf(source);
      if (attachingAttributes(ifcClass).includes(attribute)) continue;
      const settled = needsNoUser(ifcClass) || this.known.get(source);
      if (settled !== undefined) return settled;
      if (steps === 0 || !this.climbs(source, steps - 1)) return false;
      this.known.set(source, true);
      return true;
    }
    return false;
  }

  /** Depth first, on a stack of its own. It settles all that it visits, so nothing is searched twice. */
  private search(start: number): boolean {
    const dependents = new Map<number, number[]>([[start, []]]);
    const path: Visit[] = [{ id: start, users: this.usersOf(start) }];
    for (let visit = path.at(-1); visit; visit = path.at(-1)) {
      const { done, value: user } = visit.users.next();
      if (done) {
        path.pop();
        continue;
      }
      const settled = this.settled(user);
      if (settled) break;
      if (settled === false) continue;
      if (!dependents.has(user)) {
        dependents.set(user, []);
        path.push({ id: user, users: this.usersOf(user) });
      }
      dependents.get(user)?.push(visit.id);
    }
    // What is left of the path leads to an entity, and so does any dead end that loops back into it.
    const used = new Set(path.map(({ id }) => id));
    for (const id of used) for (const dependent of dependents.get(id) ?? []) used.add(dependent);
    for (const id of dependents.keys()) this.known.set(id, used.has(id));
    return used.has(start);
  }
}
