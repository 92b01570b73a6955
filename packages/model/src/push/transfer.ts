import { Ref } from "#formats";
import type { Attribute } from "#schema";
import { isGlobalId, ownKey } from "../global-id.ts";
import { isA, isEntity, targetOf } from "../graphs/keyed-graph.ts";
import { Copier, type Given } from "../merge/copier.ts";
import { NONE } from "../merge/three-way.ts";
import type { Draft } from "../ops/draft.ts";
import { Locator } from "./align.ts";
import type { Sides } from "./side.ts";

/** Copies instances of the file into the draft, and uses the model's own wherever it has them. */
export class Transfer extends Copier {
  /** The draft's number for each instance of the file that has one. */
  readonly numbers = new Map<number, number>();
  /** Stand-ins for entities that the model deleted. Erasing them takes along what cannot do without them. */
  readonly ghosts = new Set<number>();
  /** Resources of the model that are taken as they are, and those that are being edited. None may be both. */
  readonly reused = new Set<number>();
  readonly edited = new Set<number>();
  private readonly toHead: Locator;
  private readonly toBase: Locator;
  private readonly baseToHead: Locator;

  /** `update` merges a library item that the file changed into the model's version of it. */
  constructor(
    private readonly sides: Sides,
    draft: Draft,
    private readonly update: (base: number, file: number, head: number) => number | undefined,
  ) {
    super(sides.file.graph, draft);
    this.toHead = new Locator(sides.file, sides.head);
    this.toBase = new Locator(sides.file, sides.base);
    this.baseToHead = new Locator(sides.base, sides.head);
  }

  instance(id: number): number {
    const { file, head } = this.sides;
    // A reference to nothing stays one. Numbers start at 1.
    if (!file.graph.has(id)) return 0;
    const known = this.numbers.get(id);
    if (known !== undefined) return known;
    if (isEntity(file.graph, id)) {
      const twin = head.twin(file, id);
      if (twin !== NONE) return twin;
      const ghost = this.reserve(id);
      this.ghosts.add(ghost);
      return ghost;
    }
    return this.placement(id) ?? this.existing(id) ?? this.updated(id) ?? this.copy(id);
  }

  /** The model's resource for one that the file shares with something unchanged. */
  existing(id: number): number | undefined {
    const { base, file, head } = this.sides;
    const known = this.numbers.get(id);
    const library = file.isLibrary(id);
    if (known !== undefined || (!library && file.graph.referrerCount(id) < 2)) return known;
    if (isA(file.graph, id, "IfcObjectPlacement")) return undefined;
    const hash = file.hash(id);
    let found = this.toHead.find(id);
    if (found === NONE || head.hash(found) !== hash) found = library ? head.libraryItem(hash) : NONE;
    if (found === NONE && library) {
      const old = base.libraryItem(hash);
      const edited = this.baseToHead.find(old);
      if (edited !== NONE && head.name(edited) === base.name(old)) found = edited;
    }
    if (found === NONE || this.edited.has(found)) return undefined;
    this.reused.add(found);
    this.numbers.set(id, found);
    return found;
  }

  /** Gives an instance its number, so that others can refer to it before `fill` writes it. */
  reserve(id: number): number {
    const { graph } = this.draft;
    const source = this.sides.file.graph;
    const number = graph.nextId;
    const globalId = source.attribute(id, 0);
    const usable = isEntity(source, id) && isGlobalId(globalId) && graph.withGlobalId(globalId).length === 0;
    const key = isEntity(source, id) ? (usable ? globalId : ownKey(number)) : undefined;
    graph.put(number, source.keywordOf(id) ?? "", key ? [globalId] : [], key);
    this.numbers.set(id, number);
    return number;
  }

  fill(id: number, given?: Given): void {
    const { graph } = this.draft;
    const number = this.instance(id);
    const args = this.argsOf(id, given);
    graph.put(number, this.ours.keywordOf(id) ?? "", args, isEntity(this.ours, id) ? graph.keyOf(number) : undefined);
  }

  copy(id: number, given?: Given): number {
    const number = this.reserve(id);
    const origin = this.toHead.find(id);
    if (origin !== NONE) this.draft.origins.set(number, origin);
    this.fill(id, given);
    for (const edge of this.sides.file.attachments(id)) this.attach(edge, number);
    return number;
  }

  protected attachShared(source: number, list: Attribute, target: number): void {
    const holder = this.existing(source) ?? this.copy(source, new Map([[list.index, []]]));
    this.draft.addMember(holder, list, target);
  }

  protected attachOwn(source: number, attribute: number, target: number): void {
    this.copy(source, new Map([[attribute, new Ref(target)]]));
  }

  /** For a resource of the model that the draft has deleted. */
  forget(number: number): void {
    this.edited.add(number);
    if (!this.reused.has(number)) return;
    for (const [id, known] of this.numbers) if (known === number) this.numbers.delete(id);
  }

  /** A placement is known by its product. */
  private placement(id: number): number | undefined {
    const { file, head } = this.sides;
    if (!isA(file.graph, id, "IfcObjectPlacement")) return undefined;
    return targetOf(head.graph, head.twin(file, file.placed(id)), "ObjectPlacement");
  }

  private updated(id: number): number | undefined {
    if (!this.sides.file.isLibrary(id)) return undefined;
    const old = this.toBase.find(id);
    const current = this.baseToHead.find(old);
    return current === NONE ? undefined : this.update(old, id, current);
  }
}
