import { cross, dot } from "#measures";
import type { Field } from "./commit.ts";
import type { JsonValue } from "./value.ts";

type Vector = readonly number[];
type Sides<Value> = readonly [before: Value, after: Value];

/** What a commit did to an element's placement. */
export interface Movement {
  /** In the model's length unit. */
  readonly distance?: number;
  readonly degrees?: number;
  /** It is placed on something else now, so its coordinates do not tell whether it moved in the world. */
  readonly reparented?: true;
}

const PLACEMENT = "ObjectPlacement";
const AXES = [PLACEMENT, "RelativePlacement"];
const WORDED: ReadonlySet<unknown> = new Set([undefined, "RelativePlacement", "PlacementRelTo"]);

/**
 * Reads the movement out of a change's fields, and gives the other fields as `rest`. A placement that cannot be read
 * as a movement, such as one on a grid, stays among them.
 */
export function splitMovement(fields: readonly Field[]): { movement: Movement; rest: readonly Field[] } {
  const placing = fields.filter(({ path }) => path[0] === PLACEMENT && WORDED.has(path[1]));
  const own = placing.filter((field) => !isOfParent(field));
  const worded = own.length > 0 ? own : placing;
  const asOwn = (field: Field): Field => (isOfParent(field) ? { ...field, path: field.path.toSpliced(1, 1) } : field);
  const movement = worded.length > 0 ? movementIn(worded.map(asOwn)) : {};
  const isWorded = Object.keys(movement).length > 0;
  return { movement, rest: isWorded ? fields.filter((field) => !worded.includes(field)) : fields };
}

/** A door that is moved with its opening has the opening's fields. */
const isOfParent = ({ path }: Field): boolean => path[1] === "PlacementRelTo" && path.length > 2;

/** Such as "0.3" for 300 in a model of millimetres: to a tenth of a millimetre, but never as 0. */
export function inMetres(length: number, metresPerUnit: number): number {
  const metres = length * metresPerUnit;
  return Number(Math.abs(metres) < 0.001 ? metres.toPrecision(2) : metres.toFixed(4)) + 0;
}

function movementIn(fields: readonly Field[]): Movement {
  const isSetOrCleared = (field: Field): boolean =>
    field.path.length === 1 && "before" in field && (field.before === null || field.after === null);
  if (fields.some(isSetOrCleared)) return {};
  const parents = sidesAt(fields, [PLACEMENT, "PlacementRelTo"]);
  if (parents && JSON.stringify(parents[0]) !== JSON.stringify(parents[1])) return { reparented: true };
  const origin = vectorsAt(fields, "Location", "Coordinates");
  const z = vectorsAt(fields, "Axis", "DirectionRatios", [0, 0, 1]);
  const x = vectorsAt(fields, "RefDirection", "DirectionRatios", [1, 0, 0]);
  const distance = origin ? Number(Math.hypot(...minus(origin[1], origin[0])).toFixed(6)) : 0;
  const degrees = Number(((Math.acos(Math.min(1, Math.max(-1, cosineOfTurn(z, x)))) * 180) / Math.PI).toFixed(2));
  if (Number.isNaN(distance + degrees)) return {};
  return { ...(distance > 0 && { distance }), ...(degrees > 0 && { degrees }) };
}

/** An axis that did not change is not among the fields. The turn was then about it. */
function cosineOfTurn(z: Sides<Vector> | undefined, x: Sides<Vector> | undefined): number {
  if (!z || !x) {
    const turned = z ?? x;
    return turned ? dot(unit(turned[0]), unit(turned[1])) : 1;
  }
  const [old, now] = [frameOf(z[0], x[0]), frameOf(z[1], x[1])];
  return (old.reduce((trace, axis, at) => trace + dot(axis, now[at]), 0) - 1) / 2;
}

function frameOf(axis: Vector, hint: Vector): Vector[] {
  const z = unit(axis);
  const y = unit(cross(z, hint));
  return [cross(y, z), y, z];
}

/** Undefined if it did not change. What is no vector gives NaN. */
function vectorsAt(fields: readonly Field[], name: string, numbers: string, unset?: Vector): Sides<Vector> | undefined {
  const vectorOf = (value: JsonValue | undefined): Vector => {
    if (value === null && unset) return unset;
    return [0, 1, 2].map((axis) => (Array.isArray(value) ? Number(value[axis] ?? 0) : Number.NaN));
  };
  const sides = sidesAt(fields, [...AXES, name, numbers]);
  return sides && [vectorOf(sides[0]), vectorOf(sides[1])];
}

/** A field holds the value at this path, or a whole instance that was replaced on the way to it. */
function sidesAt(fields: readonly Field[], wanted: readonly string[]): Sides<JsonValue | undefined> | undefined {
  const field = fields.find(({ path }) => path.every((step, at) => step === wanted[at]));
  if (!field || !("before" in field)) return undefined;
  const inside = (value: JsonValue | undefined, [step, ...steps]: readonly string[]): JsonValue | undefined => {
    if (step === undefined || value === null) return value;
    return typeof value === "object" && "attributes" in value
      ? inside(value.attributes[step] ?? null, steps)
      : undefined;
  };
  const steps = wanted.slice(field.path.length);
  return [inside(field.before, steps), inside(field.after, steps)];
}

const minus = (a: Vector, b: Vector): Vector => a.map((value, axis) => value - b[axis]);
const unit = (a: Vector): Vector => a.map((value) => value / Math.hypot(...a));
