/** Faces that meet at more than about 35 degrees get a line, so a pipe of 12 sides gets none. */
const SMOOTH = 0.82;
const WELDS_PER_METRE = 10_000;
/** Matching loose edges is quadratic. */
const MAX_LOOSE = 1500;

interface Edge {
  readonly a: number;
  readonly b: number;
  readonly normal: readonly number[];
}

/** Pairs of vertices: the edges that a draughtsman would draw. */
export function creases(positions: readonly number[], triangles: readonly number[]): number[] {
  const count = positions.length / 3;
  const welded = weld(positions);
  const between = (a: number, b: number): number[] => [
    positions[b * 3] - positions[a * 3],
    positions[b * 3 + 1] - positions[a * 3 + 1],
    positions[b * 3 + 2] - positions[a * 3 + 2],
  ];
  const lines: number[] = [];
  const open = new Map<number, Edge>();
  for (let at = 0; at < triangles.length; at += 3) {
    const corners = [welded[triangles[at]], welded[triangles[at + 1]], welded[triangles[at + 2]]];
    const area = cross(between(corners[0], corners[1]), between(corners[0], corners[2]));
    const size = Math.sqrt(dot(area, area));
    if (size < 1e-9) continue;
    const normal = [area[0] / size, area[1] / size, area[2] / size];
    for (let side = 0; side < 3; side++) {
      const a = corners[side];
      const b = corners[(side + 1) % 3];
      const key = Math.min(a, b) * count + Math.max(a, b);
      const other = open.get(key);
      if (!other) open.set(key, { a, b, normal });
      else if (open.delete(key) && Math.abs(dot(other.normal, normal)) < SMOOTH) lines.push(a, b);
    }
  }

  // Cutting an opening leaves long edges that lie along several short ones, in the middle of a flat face.
  const loose = [...open.values()];
  const seam = (edge: Edge, other: Edge): boolean => {
    if (edge === other || dot(edge.normal, other.normal) < SMOOTH) return false;
    const [along, from, to] = [between(edge.a, edge.b), between(edge.a, other.a), between(edge.a, other.b)];
    const length = Math.sqrt(dot(along, along));
    if ([from, to].some((end) => Math.hypot(...cross(along, end)) > length * 5e-4)) return false;
    const ends = [dot(along, from) / length, dot(along, to) / length];
    return Math.min(length, Math.max(...ends)) - Math.max(0, Math.min(...ends)) > 1e-3;
  };
  for (const edge of loose) {
    if (loose.length > MAX_LOOSE || !loose.some((other) => seam(edge, other))) lines.push(edge.a, edge.b);
  }
  return lines;
}

/** For each vertex, the first one at its place. */
function weld(positions: readonly number[]): Uint32Array {
  const firsts = new Map<string, number>();
  const step = (at: number): number => Math.round(positions[at] * WELDS_PER_METRE);
  return new Uint32Array(positions.length / 3).map((_, vertex) => {
    const place = `${step(vertex * 3)} ${step(vertex * 3 + 1)} ${step(vertex * 3 + 2)}`;
    if (!firsts.has(place)) firsts.set(place, vertex);
    return firsts.get(place) ?? vertex;
  });
}

const dot = (a: readonly number[], b: readonly number[]): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a: readonly number[], b: readonly number[]): number[] => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];
