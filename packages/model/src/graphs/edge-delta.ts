import type { Edge, Graph } from "../graph.ts";
import { IdTable } from "./id-table.ts";

/** Up to this many, an array costs less than a generator. */
const FEW_EDGES = 16;
const ATTRIBUTES = 256;
const pack = (source: number, attribute: number): number => source * ATTRIBUTES + Math.min(attribute, ATTRIBUTES - 1);
const unpack = (edge: number): Edge => ({ source: Math.floor(edge / ATTRIBUTES), attribute: edge % ATTRIBUTES });

/** Packed edges. Most targets have one, which then needs no set. */
type Edges = number | Set<number> | undefined;

const sizeOf = (edges: Edges): number => (typeof edges === "number" ? 1 : (edges?.size ?? 0));
const includes = (edges: Edges, edge: number): boolean =>
  typeof edges === "object" ? edges.has(edge) : edges === edge;

/**
 * The references that an overlay gained and lost, by target. Those of an instance that it deleted from its parent are
 * only counted, since their source tells that they are gone.
 */
export class EdgeDelta {
  private readonly gained = new IdTable<Edges>();
  private readonly lost = new IdTable<Edges>();
  private readonly fromDeleted = new IdTable<number>();

  constructor(
    private readonly parent: Graph,
    private readonly isDeleted: (id: number) => boolean,
  ) {}

  link(source: number, attribute: number, target: number): void {
    move(pack(source, attribute), target, this.lost, this.gained);
  }

  unlink(source: number, attribute: number, target: number): void {
    move(pack(source, attribute), target, this.gained, this.lost);
  }

  /** One of the parent's references to `target` goes with its source, or with -1 comes back. */
  countDeleted(target: number, change: 1 | -1): void {
    this.fromDeleted.set(target, (this.fromDeleted.get(target) ?? 0) + change || undefined);
  }

  referrers(target: number): Iterable<Edge> {
    const inherited = this.parent.referrers(target);
    const gained = this.gained.get(target);
    const lost = this.lost.get(target);
    if (gained === undefined && lost === undefined && this.fromDeleted.get(target) === undefined) return inherited;
    if (!Array.isArray(inherited) || sizeOf(gained) > FEW_EDGES) return this.merge(inherited, gained, lost);
    const edges: Edge[] = [];
    for (const edge of inherited) if (this.stands(edge, lost)) edges.push(edge);
    if (typeof gained === "number") edges.push(unpack(gained));
    else if (gained) for (const edge of gained) edges.push(unpack(edge));
    return edges;
  }

  count(target: number): number {
    const gone = sizeOf(this.lost.get(target)) + (this.fromDeleted.get(target) ?? 0);
    return Math.max(0, this.parent.referrerCount(target) + sizeOf(this.gained.get(target)) - gone);
  }

  private stands({ source, attribute }: Edge, lost: Edges): boolean {
    return !this.isDeleted(source) && (lost === undefined || !includes(lost, pack(source, attribute)));
  }

  private *merge(inherited: Iterable<Edge>, gained: Edges, lost: Edges): Iterable<Edge> {
    for (const edge of inherited) if (this.stands(edge, lost)) yield edge;
    if (typeof gained === "number") yield unpack(gained);
    else if (gained) for (const edge of gained) yield unpack(edge);
  }
}

/** Takes an edge out of `from` if it is there, and otherwise puts it into `to`. */
function move(edge: number, target: number, from: IdTable<Edges>, to: IdTable<Edges>): void {
  const opposed = from.get(target);
  if (includes(opposed, edge)) {
    if (typeof opposed === "object") opposed.delete(edge);
    if (typeof opposed !== "object" || opposed.size === 0) from.set(target, undefined);
    return;
  }
  const edges = to.get(target);
  if (typeof edges === "object") edges.add(edge);
  else to.set(target, edges === undefined ? edge : new Set<number>().add(edges).add(edge));
}
