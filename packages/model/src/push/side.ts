import {
  Binary,
  Enum,
  eachInSteps,
  Int,
  LongInt,
  Raw,
  Ref,
  refsIn,
  type StepFile,
  type Steps,
  Typed,
  type Value,
} from "#formats";
import type { IfcClass } from "#schema";
import type { Edge } from "../graph.ts";
import { IdTable } from "../graphs/id-table.ts";
import { globalIdOf, isA, isEntity, type KeyedGraph, textOf } from "../graphs/keyed-graph.ts";
import { Overlay } from "../graphs/overlay.ts";
import { isRelationship } from "../merge/relationships.ts";
import { NONE } from "../merge/three-way.ts";
import { isProperty, isSet, traitsOf, type Use } from "../merge/traits.ts";
import type { ModelState } from "../state.ts";
import { hashNumber, hashText, mix, pool } from "./hashing.ts";

const [IN_PROGRESS, DANGLING, ENTITY, PLACED, LIST, ENUM, OTHER] = [1, 2, 3, 4, 5, 6, 7];
const NO_EDGES: readonly Edge[] = [];

/**
 * One of the three models of a merge, read without regard to its instance numbers. An entity has a token, which is
 * the same on every side that holds it. A resource has a hash of its content, with the styles and layers on it.
 */
export class Side {
  readonly graph: KeyedGraph;
  readonly objects: number[] = [];
  readonly sets: number[] = [];
  readonly relationships: number[] = [];
  private readonly file: StepFile;
  private readonly tokens = new IdTable<number>();
  private readonly holders = new Map<number, number>();
  private readonly attached = new IdTable<Edge[]>();
  private readonly rowHashes: Float64Array;
  /** By class, the hash of its keyword. */
  private readonly seeds: Float64Array;
  private readonly laterHashes = new Map<number, number>();
  private readonly placedProducts = new Map<number, number>();
  private libraryByHash: Map<number, number> | undefined;

  private constructor(
    state: ModelState,
    private readonly offset: number,
  ) {
    this.graph = state.graph;
    this.file = state.file;
    this.seeds = new Float64Array(state.schema.classes.length);
    this.rowHashes = new Float64Array(state.file.count);
  }

  /** An entity that matches none on another side has its number plus `offset` as its token. */
  static *of(state: ModelState, offset: number): Steps<Side> {
    const side = new Side(state, offset);
    yield* side.survey();
    return side;
  }

  private *inOrder(type: string): Steps<Iterable<number>> {
    const ifcClass = this.graph.schema.findClass(type);
    const ids: number[] = [];
    yield* eachInSteps(ifcClass ? this.graph.idsOf(ifcClass) : [], (id) => ids.push(id));
    return new Float64Array(ids).sort();
  }

  private *survey(): Steps {
    const { graph } = this;
    yield* eachInSteps(yield* this.inOrder("IfcRoot"), (id) => {
      if (isRelationship(graph, id)) this.relationships.push(id);
      else (isSet(graph, id) ? this.sets : this.objects).push(id);
    });
    for (const ifcClass of graph.schema.classes) {
      const attribute = traitsOf(ifcClass).uses.indexOf("describes");
      if (attribute < 0 || (ifcClass.parent && traitsOf(ifcClass.parent).uses.includes("describes"))) continue;
      yield* eachInSteps(yield* this.inOrder(ifcClass.name), (source) => {
        for (const target of new Set(refsIn(graph.attribute(source, attribute)))) {
          this.attached.set(target, [...this.attachments(target), { source, attribute }]);
        }
      });
    }
  }

  /** One element can have so many faces that hashing it in one go would stall the server. */
  *hashFaces(): Steps {
    const face = this.graph.schema.findClass("IfcFace");
    yield* eachInSteps(face ? this.graph.idsOf(face) : [], (id) => this.hash(id));
  }

  *entities(): Iterable<number> {
    yield* this.objects;
    yield* this.sets;
    yield* this.relationships;
  }

  all(type: string): number[] {
    const ifcClass = this.graph.schema.findClass(type);
    return ifcClass ? [...this.graph.idsOf(ifcClass)] : [];
  }

  token(id: number): number {
    return this.tokens.get(id) ?? id + this.offset;
  }

  setToken(id: number, token: number): void {
    this.tokens.set(id, token);
    this.holders.set(token, id);
  }

  isMatched(id: number): boolean {
    return this.tokens.get(id) !== undefined;
  }

  holder(token: number): number {
    const own = token - this.offset;
    const holds = own >= 0 && own < 2 ** 32 && !this.isMatched(own) && isEntity(this.graph, own);
    return this.holders.get(token) ?? (holds ? own : NONE);
  }

  /** This side's version of an entity of another. */
  twin(other: Side, id: number): number {
    return id === NONE ? NONE : this.holder(other.token(id));
  }

  /** The styles, layers and such that describe a resource. */
  attachments(id: number): readonly Edge[] {
    return this.attached.get(id) ?? NO_EDGES;
  }

  isLibrary(id: number): boolean {
    const ifcClass = this.graph.classOf(id);
    return ifcClass !== undefined && traitsOf(ifcClass).library;
  }

  /** A material, style, context or the like with this content. */
  libraryItem(hash: number): number {
    if (!this.libraryByHash) {
      const tops = this.graph.schema.classes.filter(
        (each) => traitsOf(each).library && !(each.parent && traitsOf(each.parent).library),
      );
      const ids = tops.flatMap(({ name }) => this.all(name)).sort((a, b) => b - a);
      this.libraryByHash = new Map(ids.map((id) => [this.hash(id), id]));
    }
    return this.libraryByHash.get(hash) ?? NONE;
  }

  /** The product that a placement belongs to. */
  placed(placement: number): number {
    let product = this.placedProducts.get(placement);
    if (product !== undefined) return product;
    product = NONE;
    for (const { source } of this.graph.referrers(placement)) {
      if (!isA(this.graph, source, "IfcProduct")) continue;
      if (product === NONE || this.token(source) < this.token(product)) product = source;
    }
    this.placedProducts.set(placement, product);
    return product;
  }

  /** What tells a resource from its siblings when its content changes. */
  name(id: number): string | undefined {
    const { graph } = this;
    if (isProperty(graph, id)) return textOf(graph, id, "Name") ?? "";
    if (isEntity(graph, id) || isA(graph, id, "IfcNamedUnit")) return undefined;
    return textOf(graph, id, "RepresentationIdentifier") ?? textOf(graph, id, "Name");
  }

  /** Of a reference: an entity's identity, or a resource's content. */
  hash(id: number): number {
    const row = this.file.rowOf(id);
    const kept = row < 0 ? this.laterHashes.get(id) : this.rowHashes[row];
    if (kept) return kept;
    const ifcClass = this.graph.classOf(id);
    if (!ifcClass && !this.graph.has(id)) return DANGLING;
    if (ifcClass?.rooted) return mix(ENTITY, this.token(id));
    this.keep(id, row, IN_PROGRESS);
    // Each is read once. In the graph's cache, they would all outlive a collection and be copied by it.
    const args = this.isAsInFile(id) ? this.file.args(row) : this.graph.args(id);
    return this.keep(id, row, this.contentOf(id, ifcClass, args));
  }

  globalId(id: number): string {
    return (this.isAsInFile(id) ? this.file.firstString(this.file.rowOf(id)) : globalIdOf(this.graph, id)) ?? "";
  }

  /** Of an instance's class and attributes, without GlobalId and owner history. */
  content(id: number): number {
    return this.contentOf(id, this.graph.classOf(id), this.graph.args(id));
  }

  private contentOf(id: number, ifcClass: IfcClass | undefined, args: readonly Value[]): number {
    const { graph } = this;
    const traits = ifcClass && traitsOf(ifcClass);
    let hash = ifcClass && this.seeds[ifcClass.index];
    if (!hash) {
      hash = hashText(graph.keywordOf(id) ?? "");
      if (ifcClass && !ifcClass.abstract) this.seeds[ifcClass.index] = hash;
    }
    for (let index = 0; index < args.length; index++) {
      const use = traits?.uses[index] ?? "ordered";
      if (args[index] === null || use === "ignored" || use === "describes") continue;
      hash = mix(hash - (hash & 255) + (index & 255), this.valueHash(args[index], use));
    }
    const attachments = this.attached.get(id);
    if (!attachments) return hash;
    return mix(hash, [...new Set(attachments.map(({ source }) => this.hash(source)))].reduce(pool, 0));
  }

  valueHash(value: Value, use: Use = "ordered"): number {
    if (typeof value === "number") return hashNumber(value);
    if (value instanceof Ref) {
      // A door hangs on its opening wherever that is, so moving the wall does not change the door.
      const product = use === "parent" ? this.placed(value.id) : NONE;
      return product === NONE ? this.hash(value.id) : mix(PLACED, this.token(product));
    }
    if (Array.isArray(value)) {
      let hash = LIST;
      for (let at = 0; at < value.length; at++) {
        const item = value[at];
        const part = typeof item === "number" ? hashNumber(item) : this.valueHash(item);
        hash = use === "unordered" ? pool(hash, part) : mix(hash, part);
      }
      return hash;
    }
    if (value === null) return 0;
    if (typeof value === "string") return hashText(value);
    if (value instanceof LongInt) return mix(OTHER, hashText(value.digits));
    if (value instanceof Int) return hashNumber(value.value);
    if (value instanceof Enum) return mix(ENUM, hashText(value.name));
    if (value instanceof Typed) {
      const isUnordered = value.keyword === "IFCPROPERTYSETDEFINITIONSET";
      return mix(hashText(value.keyword), this.valueHash(value.value, isUnordered ? "unordered" : "ordered"));
    }
    return mix(OTHER, hashText(value instanceof Binary ? value.digits : value instanceof Raw ? value.text : "*"));
  }

  /** For an instance that this side has. */
  private isAsInFile(id: number): boolean {
    for (let graph = this.graph; graph instanceof Overlay; graph = graph.parent)
      if (graph.entries.has(id)) return false;
    return true;
  }

  private keep(id: number, row: number, hash: number): number {
    if (row < 0) this.laterHashes.set(id, hash);
    else this.rowHashes[row] = hash;
    return hash;
  }
}

export interface Sides {
  readonly base: Side;
  readonly file: Side;
  /** The model as it is now. */
  readonly head: Side;
  /** The entities of the base that the file or the head lacks. */
  readonly missing: readonly number[];
}
