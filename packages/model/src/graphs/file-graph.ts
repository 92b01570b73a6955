import { atOnce, rangesInSteps, type StepFile, type Steps, type Value } from "#formats";
import type { IfcClass, Schema } from "#schema";
import { isGlobalId, ownKey } from "../global-id.ts";
import type { Edge } from "../graph.ts";
import { GlobalIdIndex } from "./global-id-index.ts";
import { type KeyedGraph, NO_KEYS } from "./keyed-graph.ts";

const CACHE_SLOTS = 4096;
/** An entity with a set this large stays decoded, so that a commit does not pay for its members again. */
const LARGE_SET = 256;
/** Up to this many, an array costs less than a generator. */
const FEW_REFERRERS = 16;
const NO_ARGS: readonly Value[] = [];

/** The imported file as a graph. Instances are decoded when they are asked for. */
export class FileGraph implements KeyedGraph {
  readonly nextId: number;
  private readonly cachedRows = new Int32Array(CACHE_SLOTS).fill(-1);
  private readonly cachedArgs = new Array<readonly Value[]>(CACHE_SLOTS).fill(NO_ARGS);
  private readonly keyedIds = new Float64Array(CACHE_SLOTS).fill(-1);
  private readonly cachedKeys = new Array<string>(CACHE_SLOTS).fill("");
  private readonly large = new Map<number, readonly Value[]>();
  private idsByKeyword: Uint32Array[] | undefined;

  private constructor(
    private readonly file: StepFile,
    readonly schema: Schema,
    private readonly classes: (IfcClass | undefined)[],
    private readonly globalIds: GlobalIdIndex,
  ) {
    this.nextId = file.maxId + 1;
  }

  static *of(file: StepFile, schema: Schema): Steps<FileGraph> {
    const classes = file.keywords.map((keyword, at) => schema.findClass(keyword) ?? standIn(file, schema, at));
    const rooted = Uint8Array.from(classes, (ifcClass) => (ifcClass?.rooted ? 1 : 0));
    return new FileGraph(file, schema, classes, yield* GlobalIdIndex.of(file, rooted));
  }

  has(id: number): boolean {
    return this.file.rowOf(id) >= 0;
  }

  classOf(id: number): IfcClass | undefined {
    const row = this.file.rowOf(id);
    return row < 0 ? undefined : this.classes[this.file.keywordOf[row]];
  }

  keywordOf(id: number): string | undefined {
    const row = this.file.rowOf(id);
    return row < 0 ? undefined : this.file.keywords[this.file.keywordOf[row]];
  }

  args(id: number): readonly Value[] {
    const row = this.file.rowOf(id);
    if (row < 0) return NO_ARGS;
    const slot = row % CACHE_SLOTS;
    if (this.cachedRows[slot] !== row) {
      this.cachedRows[slot] = row;
      this.cachedArgs[slot] = this.decode(row);
    }
    return this.cachedArgs[slot];
  }

  argCount(id: number): number {
    return this.args(id).length;
  }

  attribute(id: number, index: number): Value {
    return this.args(id)[index] ?? null;
  }

  memberCount(id: number, index: number): number | undefined {
    const value = this.attribute(id, index);
    return Array.isArray(value) ? value.length : undefined;
  }

  referrers(id: number): Iterable<Edge> {
    const row = this.file.rowOf(id);
    if (row < 0) return [];
    const { edgeStart, edgeSource, edgeAttribute } = this.file;
    if (edgeStart[row + 1] - edgeStart[row] > FEW_REFERRERS) return this.manyReferrers(row);
    const edges: Edge[] = [];
    for (let at = edgeStart[row]; at < edgeStart[row + 1]; at++) {
      edges.push({ source: edgeSource[at], attribute: edgeAttribute[at] });
    }
    return edges;
  }

  referrerCount(id: number): number {
    const row = this.file.rowOf(id);
    return row < 0 ? 0 : this.file.edgeStart[row + 1] - this.file.edgeStart[row];
  }

  ids(): Iterable<number> {
    return this.file.ids.subarray(0, this.file.count);
  }

  *idsOf(ifcClass: IfcClass): Iterable<number> {
    this.idsByKeyword ??= atOnce(this.groupByKeyword());
    for (const [keyword, ids] of this.idsByKeyword.entries()) {
      if (this.classes[keyword]?.isA(ifcClass.name)) yield* ids;
    }
  }

  /** Does in steps what the first `idsOf` would do in one piece. */
  *indexClasses(): Steps {
    this.idsByKeyword ??= yield* this.groupByKeyword();
  }

  withGlobalId(globalId: string): number[] {
    return this.globalIds.holders(globalId);
  }

  keyOf(id: number): string {
    if (!this.classOf(id)?.rooted) return `#${id}`;
    const slot = id % CACHE_SLOTS;
    if (this.keyedIds[slot] !== id) {
      const globalId = this.file.firstString(this.file.rowOf(id));
      this.keyedIds[slot] = id;
      this.cachedKeys[slot] = isGlobalId(globalId) && this.globalIds.first(globalId) === id ? globalId : ownKey(id);
    }
    return this.cachedKeys[slot];
  }

  importedKey(globalId: string): boolean {
    return isGlobalId(globalId) && this.globalIds.first(globalId) !== undefined;
  }

  formerKeys(): readonly string[] {
    return NO_KEYS;
  }

  withFormerKey(): readonly number[] {
    return [];
  }

  private *manyReferrers(row: number): Iterable<Edge> {
    const { edgeStart, edgeSource, edgeAttribute } = this.file;
    for (let at = edgeStart[row]; at < edgeStart[row + 1]; at++) {
      yield { source: edgeSource[at], attribute: edgeAttribute[at] };
    }
  }

  private decode(row: number): readonly Value[] {
    if (!this.classes[this.file.keywordOf[row]]?.rooted) return this.file.args(row);
    const args = this.large.get(row) ?? this.file.args(row);
    if (args.some((value) => Array.isArray(value) && value.length > LARGE_SET)) this.large.set(row, args);
    return args;
  }

  private *groupByKeyword(): Steps<Uint32Array[]> {
    const { count, ids, keywords, keywordOf } = this.file;
    const sizes = new Uint32Array(keywords.length);
    yield* rangesInSteps(count, (from, to) => {
      for (let row = from; row < to; row++) sizes[keywordOf[row]]++;
    });
    const groups = Array.from(sizes, (size) => new Uint32Array(size));
    const filled = new Uint32Array(keywords.length);
    yield* rangesInSteps(count, (from, to) => {
      for (let row = from; row < to; row++) groups[keywordOf[row]][filled[keywordOf[row]]++] = ids[row];
    });
    return groups;
  }
}

/** A class that the schema lacks is read as IfcRoot if it starts with a GlobalId, so that it can be found and renamed. */
function standIn(file: StepFile, schema: Schema, keyword: number): IfcClass | undefined {
  const row = file.keywordOf.indexOf(keyword);
  return row >= 0 && row < file.count && isGlobalId(file.firstString(row)) ? schema.findClass("IfcRoot") : undefined;
}
