import { seeded } from "../support/editor.ts";

/** A seed's choices. Each member has their own, so that one's choices do not depend on another's pace. */
export class Dice {
  private readonly next: () => number;

  constructor(seed: number) {
    this.next = seeded(seed);
  }

  below(count: number): number {
    return Math.floor(this.next() * count);
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)];
  }

  split(): Dice {
    return new Dice(this.below(2 ** 31));
  }
}
