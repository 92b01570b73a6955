import type { Edge, Graph } from "../graph.ts";
import { Multimap } from "./multimap.ts";

const ATTRIBUTES = 256;
const pack = (source: number, attribute: number): number => source * ATTRIBUTES + Math.min(attribute, ATTRIBUTES - 1);

/** The references that an overlay gained and lost, by target. */
export class EdgeDelta {
  private readonly gained = new Multimap<number, number>();
  private readonly lost = new Multimap<number, number>();

  constructor(private readonly parent: Graph) {}

  link(source: number, attribute: number, target: number): void {
    const edge = pack(source, attribute);
    if (!this.lost.delete(target, edge)) this.gained.add(target, edge);
  }

  unlink(source: number, attribute: number, target: number): void {
    const edge = pack(source, attribute);
    if (!this.gained.delete(target, edge)) this.lost.add(target, edge);
  }

  referrers(target: number): Iterable<Edge> {
    const gained = this.gained.get(target);
    const lost = this.lost.get(target);
    return gained || lost ? merge(this.parent.referrers(target), gained, lost) : this.parent.referrers(target);
  }

  count(target: number): number {
    const change = (this.gained.get(target)?.size ?? 0) - (this.lost.get(target)?.size ?? 0);
    return Math.max(0, this.parent.referrerCount(target) + change);
  }
}

function* merge(inherited: Iterable<Edge>, gained?: ReadonlySet<number>, lost?: ReadonlySet<number>): Iterable<Edge> {
  for (const edge of inherited) if (!lost?.has(pack(edge.source, edge.attribute))) yield edge;
  for (const edge of gained ?? []) yield { source: Math.floor(edge / ATTRIBUTES), attribute: edge % ATTRIBUTES };
}
