import { rangesInSteps, type Steps } from "../steps.ts";
import type { Scanner } from "./scan.ts";

export interface Span {
  readonly start: number;
  readonly end: number;
}

/** Numbers that are spread wider than this, on average, are searched instead of tabled. */
const MAX_SPREAD = 8;
/** Arrays with less in them are copied, to let go of the rest. */
const MIN_FILL = 0.7;
const NONE = 0xffff_ffff;

/** The definitions that count, where they lie, and who refers to each. */
export class Rows {
  count = 0;
  ids: Uint32Array = new Uint32Array(0);
  starts: Uint32Array = new Uint32Array(0);
  /** The parenthesis that opens the arguments. */
  opens: Uint32Array = new Uint32Array(0);
  ends: Uint32Array = new Uint32Array(0);
  keywordOf: Uint16Array = new Uint16Array(0);
  /** By number, the definitions that a later one replaces. */
  readonly shadowed = new Map<number, Span[]>();
  edgeStart = new Uint32Array(0);
  edgeSource = new Uint32Array(0);
  edgeAttribute = new Uint8Array(0);

  /** The numbers in order, when they are sparse. A number's slot is its position here, or else the number itself. */
  private readonly sorted: Uint32Array | undefined;
  /** One more than the row, so that zero is a gap. */
  private readonly slots: Uint32Array;

  private constructor(defined: Uint32Array) {
    const highest = highestOf(defined);
    this.sorted = highest > defined.length * MAX_SPREAD + 1024 ? defined.slice().sort() : undefined;
    this.slots = new Uint32Array(this.sorted ? defined.length : highest + 1);
  }

  /** Uses up the scanner's arrays. */
  static *of(scanner: Scanner): Steps<Rows> {
    const rows = new Rows(scanner.ids.subarray(0, scanner.count));
    yield* rows.index(scanner);
    return rows;
  }

  private *index(scanner: Scanner): Steps {
    let repeated = false;
    const fill = (from: number, to: number): void => {
      if (this.fillSlots(scanner.ids, from, to)) repeated = true;
    };
    yield* rangesInSteps(scanner.count, fill);
    if (repeated) {
      this.dropShadowed(scanner);
      yield* rangesInSteps(scanner.count, fill);
    }
    const { count } = scanner;
    this.count = count;
    const trim = count < scanner.ids.length * MIN_FILL ? "slice" : "subarray";
    for (const column of ["ids", "starts", "opens", "ends"] as const) {
      this[column] = scanner[column][trim](0, count);
      yield;
    }
    this.keywordOf = scanner.keywordOf[trim](0, count);

    this.edgeStart = new Uint32Array(count + 1);
    const lastGroup = new Uint32Array(count);
    yield* rangesInSteps(count, (from, to) => this.countEdges(scanner, lastGroup, from, to));
    const edges = accumulate(this.edgeStart);
    this.edgeSource = new Uint32Array(edges);
    this.edgeAttribute = new Uint8Array(edges);
    yield* rangesInSteps(count, (from, to) => this.placeEdges(scanner, count - to, count - from));
  }

  rowOf(id: number): number {
    const slot = this.slotOf(id);
    return slot >>> 0 === slot && slot < this.slots.length ? this.slots[slot] - 1 : -1;
  }

  /** The number of the instance whose text holds an offset. */
  idAt(offset: number): number | null {
    const row = firstAtLeast(this.ends, offset + 1);
    return row < this.count && this.starts[row] <= offset ? this.ids[row] : null;
  }

  private slotOf(id: number): number {
    if (this.sorted === undefined) return id;
    const slot = firstAtLeast(this.sorted, id);
    return this.sorted[slot] === id ? slot : -1;
  }

  /** Whether any slot was taken already. */
  private fillSlots(ids: Uint32Array, from: number, to: number): boolean {
    let repeated = false;
    for (let row = from; row < to; row++) {
      const slot = this.slotOf(ids[row]);
      if (this.slots[slot] !== 0) repeated = true;
      this.slots[slot] = row + 1;
    }
    return repeated;
  }

  private dropShadowed(scanner: Scanner): void {
    const { ids, starts, opens, ends, keywordOf, referenceEnds, targets, attributes } = scanner;
    let kept = 0;
    let references = 0;
    let from = 0;
    for (let row = 0; row < scanner.count; row++) {
      const to = referenceEnds[row];
      if (this.rowOf(ids[row]) === row) {
        targets.copyWithin(references, from, to);
        attributes.copyWithin(references, from, to);
        references += to - from;
        for (const column of [ids, starts, opens, ends, keywordOf]) column[kept] = column[row];
        referenceEnds[kept++] = references;
      } else {
        const spans = this.shadowed.get(ids[row]) ?? [];
        spans.push({ start: starts[row], end: ends[row] });
        this.shadowed.set(ids[row], spans);
      }
      from = to;
    }
    scanner.count = kept;
  }

  /** Turns each reference into its row, or NONE if it dangles or repeats, and counts it in `edgeStart`. */
  private countEdges(
    { targets, attributes, referenceEnds }: Scanner,
    lastGroup: Uint32Array,
    from: number,
    to: number,
  ): void {
    const { edgeStart } = this;
    let at = from === 0 ? 0 : referenceEnds[from - 1];
    // No more groups than references came before.
    let group = at;
    for (let row = from; row < to; row++) {
      let attribute = -1;
      for (const end = referenceEnds[row]; at < end; at++) {
        if (attributes[at] !== attribute) {
          attribute = attributes[at];
          group++;
        }
        const target = this.rowOf(targets[at]);
        if (target < 0 || lastGroup[target] === group) targets[at] = NONE;
        else {
          targets[at] = target;
          lastGroup[target] = group;
          edgeStart[target]++;
        }
      }
    }
  }

  /** Fills each row's range from its end, which leaves `edgeStart` at its start. */
  private placeEdges({ targets, attributes, referenceEnds }: Scanner, from: number, to: number): void {
    const { ids, edgeStart, edgeSource, edgeAttribute } = this;
    for (let row = to - 1; row >= from; row--) {
      const first = row === 0 ? 0 : referenceEnds[row - 1];
      for (let at = referenceEnds[row] - 1; at >= first; at--) {
        if (targets[at] === NONE) continue;
        const position = --edgeStart[targets[at]];
        edgeSource[position] = ids[row];
        edgeAttribute[position] = attributes[at];
      }
    }
  }
}

function highestOf(ids: Uint32Array): number {
  let highest = 0;
  for (let row = 0; row < ids.length; row++) if (ids[row] > highest) highest = ids[row];
  return highest;
}

function accumulate(counts: Uint32Array): number {
  for (let at = 1; at < counts.length; at++) counts[at] += counts[at - 1];
  return counts[counts.length - 1];
}

function firstAtLeast(sorted: Uint32Array, value: number): number {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}
