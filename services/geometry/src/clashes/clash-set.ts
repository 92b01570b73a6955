import type { Steps } from "#formats";
import { BoxIndex, boxOf, type Contact, findClash } from "#geometry";
import { say } from "#messages/geometry";
import { meantToTouch } from "#model";
import { MAX_CLASHES, problemError } from "#protocol";
import { type ClashDefinition, pairKey, type StoredClash } from "#store";
import type { ElementChanges, TestedElement } from "./tested-element.ts";

/** Two elements that clash, with the one of side `a` first. */
export interface FoundClash extends Contact {
  readonly a: TestedElement;
  readonly b: TestedElement;
}

/** In metres: copies of a flat sheet may lie this far apart. */
const ROUNDING = 0.001;

const idOf = ({ model, key }: { model: string; key: string }): string => `${model} ${key}`;

/** The elements of one test and their clashes. A change costs the changed elements and their neighbours. */
export class ClashSet {
  /** By `pairKey`. */
  readonly found = new Map<string, FoundClash>();
  /** The elements that have no body. */
  readonly untested = new Set<TestedElement>();
  private readonly elements = new Map<string, TestedElement>();
  private readonly neighbours = new Neighbours();
  private readonly pairsOf = new Map<string, Set<string>>();

  constructor(
    private readonly definition: ClashDefinition,
    private readonly limit = MAX_CLASHES,
  ) {}

  /** Returns the pairs that it looked at again. After it has thrown, the set is of no use. */
  *update({ model, changed, removed }: ElementChanges): Steps<Set<string>> {
    const touched = new Set<string>();
    for (const key of [...removed, ...changed.map((element) => element.key)])
      this.remove(idOf({ model, key }), touched);
    for (const element of changed) {
      for (const clash of yield* this.clashesOf(element, this.neighbours.of(element, this.definition))) {
        const pair = pairKey(clash.a, clash.b);
        this.found.set(pair, clash);
        touched.add(pair);
        for (const id of [clash.a, clash.b].map(idOf))
          this.pairsOf.set(id, (this.pairsOf.get(id) ?? new Set()).add(pair));
      }
      checkCount(this.found.size, this.limit);
      this.elements.set(idOf(element), element);
      this.neighbours.add(element);
      if (!element.body) this.untested.add(element);
    }
    return touched;
  }

  /** The clashes of these elements as they are and as they would be. The set stays as it is. */
  *rehearse({ model, changed, removed }: ElementChanges): Steps<{ before: FoundClash[]; after: FoundClash[] }> {
    const replaced = new Set([...removed, ...changed.map(({ key }) => key)].map((key) => idOf({ model, key })));
    const pairs = new Set([...replaced].flatMap((id) => [...(this.pairsOf.get(id) ?? [])]));
    const before = [...pairs].flatMap((pair) => this.found.get(pair) ?? []);
    const after: FoundClash[] = [];
    const added = new Neighbours();
    for (const element of changed) {
      const staying = this.neighbours.of(element, this.definition).filter((other) => !replaced.has(idOf(other)));
      after.push(...(yield* this.clashesOf(element, [...staying, ...added.of(element, this.definition)])));
      checkCount(after.length, this.limit);
      added.add(element);
    }
    return { before, after };
  }

  private *clashesOf(element: TestedElement, others: readonly TestedElement[]): Steps<FoundClash[]> {
    const clashes: FoundClash[] = [];
    yield;
    for (const other of others) {
      if (!element.body || !other.body) continue;
      if (other.model === element.model && meantToTouch(element, other)) continue;
      const contact = findClash(element.body, other.body, this.definition);
      const fitsBothWays = element.inA && element.inB && other.inA && other.inB;
      const isFirst = fitsBothWays ? idOf(element) < idOf(other) : element.inA && other.inB;
      if (contact) clashes.push(isFirst ? { ...contact, a: element, b: other } : { ...contact, a: other, b: element });
      yield;
    }
    return clashes;
  }

  private remove(id: string, touched: Set<string>): void {
    const element = this.elements.get(id);
    if (!element) return;
    for (const pair of [...(this.pairsOf.get(id) ?? [])]) {
      const clash = this.found.get(pair);
      if (clash) for (const each of [clash.a, clash.b]) this.pairsOf.get(idOf(each))?.delete(pair);
      this.found.delete(pair);
      touched.add(pair);
    }
    this.pairsOf.delete(id);
    this.elements.delete(id);
    this.untested.delete(element);
    this.neighbours.delete(element);
  }
}

/** Finds the elements of the other side that are near enough to clash with one. */
class Neighbours {
  private readonly a = new BoxIndex<TestedElement>();
  private readonly b = new BoxIndex<TestedElement>();

  add(element: TestedElement): void {
    if (element.body && element.inA) this.a.set(element, boxOf(element.body));
    if (element.body && element.inB) this.b.set(element, boxOf(element.body));
  }

  delete(element: TestedElement): void {
    this.a.delete(element);
    this.b.delete(element);
  }

  of({ body, model, inA, inB }: TestedElement, { clearance = 0, betweenModels }: ClashDefinition): TestedElement[] {
    if (!body) return [];
    const near = (side: BoxIndex<TestedElement>): TestedElement[] => side.near(boxOf(body), clearance + ROUNDING);
    const all = new Set([...(inA ? near(this.b) : []), ...(inB ? near(this.a) : [])]);
    return [...all].filter((other) => !betweenModels || other.model !== model);
  }
}

function checkCount(count: number, limit: number): void {
  if (count <= limit) return;
  const advice = say("narrowTest");
  throw problemError("too-large", say("tooManyClashes", { limit: limit.toLocaleString("en"), Advice: advice }));
}

export function summaryOf(id: string, { a, b, kind, depth, point }: FoundClash): StoredClash {
  const [first, second] = [a, b].map(({ model, key, type, name, storey }) => ({ model, key, type, name, storey }));
  return { id, a: first, b: second, kind, depth, point: [...point] };
}
