import { Matrix4, type Plane, type Ray, Triangle, Vector3 } from "three";
import type { Body } from "./chunk.ts";
import type { Hit } from "./focus.ts";
import { Look } from "./materials.ts";
import type { Solid } from "./solids.ts";

/** The foot of a cut wall lies in the floor, and it is the wall that one sees there. In metres. */
const CUT_LEAD = 0.002;

interface Meeting {
  readonly point: Vector3;
  readonly face: Triangle;
}

function meetings({ mesh: { positions, triangles }, matrix, box }: Solid, ray: Ray): Meeting[] {
  if (!ray.intersectsBox(box)) return [];
  const local = ray.clone().applyMatrix4(new Matrix4().copy(matrix).invert());
  const [a, b, c, point] = [new Vector3(), new Vector3(), new Vector3(), new Vector3()];
  const placed = (vector: Vector3): Vector3 => vector.clone().applyMatrix4(matrix);
  const found: Meeting[] = [];
  for (let at = 0; at < triangles.length; at += 3) {
    a.fromArray(positions, triangles[at] * 3);
    b.fromArray(positions, triangles[at + 1] * 3);
    c.fromArray(positions, triangles[at + 2] * 3);
    if (local.intersectTriangle(a, b, c, false, point))
      found.push({ point: placed(point), face: new Triangle(placed(a), placed(b), placed(c)) });
  }
  return found;
}

/** The first drawn face along a ray that the section has left. Ghosts yield to what is solid. */
export function firstHit(bodies: readonly Body[], ray: Ray, section: Plane | undefined): Hit | undefined {
  const hits = bodies
    .filter(({ bits, box }) => bits & Look.drawn && ray.intersectsBox(box))
    .flatMap((body) =>
      body.solids
        .flatMap((solid) => meetings(solid, ray))
        .filter(({ point }) => !section || section.distanceToPoint(point) <= 0)
        .map((meeting) => {
          const distance = meeting.point.distanceTo(ray.origin) - (body.bits & Look.cut ? CUT_LEAD : 0);
          return { ...meeting, body, distance };
        }),
    )
    .sort((a, b) => a.distance - b.distance);
  const first = hits.find(({ body }) => !(body.bits & Look.ghost)) ?? hits.at(0);
  if (!first) return undefined;
  const { body, point, face } = first;
  const normal = face.getNormal(new Vector3());
  if (normal.dot(ray.direction) > 0) normal.negate();
  const [corner] = [face.a, face.b, face.c].sort((a, b) => a.distanceTo(point) - b.distanceTo(point));
  const { model, element } = body;
  return { model, key: element.key, point: point.toArray(), normal: normal.toArray(), corner: corner.toArray() };
}
