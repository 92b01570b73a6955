import { cross } from "#measures";
import type { Graph } from "#model";
import type { Trial } from "../check.ts";
import { Node } from "../engine/node.ts";

const CONTEXT = "IfcGeometricRepresentationContext";
const DEFAULT_PRECISION = 1e-6;
const SUBCONTEXT_PRECISION = 1e-5;
const PARTS = ["Location", "Axis", "RefDirection"];

/** What cannot be worked out is NaN, which differs from nothing. */
type Vector = readonly number[];
const UNKNOWN: Vector = [Number.NaN, Number.NaN, Number.NaN];

interface Frame {
  /** The context itself, or for a subcontext its parent. */
  readonly owner: number;
  readonly placement: Node;
  readonly precision: number;
}

/** The contexts that break IfcRepresentationContextSameWCS. The one with the lowest number counts as the first. */
export function contextsApart(graph: Graph): number[] {
  const [first, ...others] = framesOf(graph);
  return [...new Set(others.filter((other) => differ(first, other)).map(({ owner }) => owner))];
}

export function movesContexts({ before, after, touched }: Trial): boolean {
  const parts: number[] = [];
  for (const [id, { kind }] of touched) {
    for (const ifcClass of [before.classOf(id), after.classOf(id)]) {
      if (ifcClass?.rooted !== false) continue;
      if (ifcClass.isA(CONTEXT)) return true;
      // A new instance gets into a frame only through a change to an old one.
      if (kind !== "created" && ["IfcPlacement", "IfcPoint", "IfcDirection"].some((name) => ifcClass.isA(name)))
        parts.push(id);
    }
  }
  if (parts.length === 0) return false;
  const placements = [...framesOf(before), ...framesOf(after)].map(({ placement }) => placement);
  const used = new Set(placements.flatMap((each) => [each.id, ...PARTS.map((part) => each.one(part)?.id)]));
  return parts.some((id) => used.has(id));
}

function framesOf(graph: Graph): Frame[] {
  const contextClass = graph.schema.findClass(CONTEXT);
  const ids = contextClass ? [...graph.idsOf(contextClass)].sort((a, b) => a - b) : [];
  return ids.flatMap((id) => {
    const ifcClass = graph.classOf(id);
    const context = ifcClass && Node.subject(graph, id, ifcClass);
    const isSub = context?.is("IfcGeometricRepresentationSubContext");
    const owner = isSub ? context?.one("ParentContext") : context;
    const placement = owner?.one("WorldCoordinateSystem");
    if (!owner?.is(CONTEXT) || !placement?.is("IfcPlacement")) return [];
    const precision = owner.number("Precision") ?? (isSub ? SUBCONTEXT_PRECISION : DEFAULT_PRECISION);
    return [{ owner: owner.id, placement, precision }];
  });
}

function differ(first: Frame, other: Frame): boolean {
  if (first.placement.id === other.placement.id) return false;
  const [a, b] = [first.precision, other.precision];
  if (a <= 0 || b >= 1 || a > 1.001 * b || b > 1.001 * a) return true;
  const [these, those] = [comparedOf(first.placement), comparedOf(other.placement)];
  return these.some((value, at) => value + a <= those[at] || value >= those[at] + a);
}

/** Before IFC4X3, IfcSameAxis2Placement compares a Location with itself, so only the axes count. */
function comparedOf(placement: Node): number[] {
  const axes = axesOf(placement).flat();
  if (placement.graph.schema.name !== "IFC4X3") return axes;
  return [...axes, ...inSpace(placement.one("Location")?.numbers("Coordinates"))];
}

/** The X and Y axes of the derived attribute P. */
function axesOf(placement: Node): Vector[] {
  const given = (name: string): Vector | undefined =>
    placement.has(name) ? unit(inSpace(placement.one(name)?.numbers("DirectionRatios"))) : undefined;
  const z = given("Axis") ?? [0, 0, 1];
  const hint = given("RefDirection") ?? (z[0] === 1 ? [0, 1, 0] : [1, 0, 0]);
  const y = unit(cross(z, hint));
  return [cross(y, z), y];
}

const inSpace = (values: Vector | undefined): Vector => (values ? [values[0], values[1], values[2] ?? 0] : UNKNOWN);
const unit = (vector: Vector): Vector => vector.map((value) => value / Math.hypot(...vector));
