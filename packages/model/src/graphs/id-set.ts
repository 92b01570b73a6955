import { IdTable } from "./id-table.ts";

/**
 * Instance numbers in the order of their adding, as a Set has them, and also while it is iterated. It is for the work of
 * one commit, since it grows with every `add`, whatever is deleted.
 */
export class IdSet implements Iterable<number> {
  private readonly order: number[] = [];
  private readonly positions = new IdTable<number>();

  add(id: number): void {
    if (!this.has(id)) this.positions.set(id, this.order.push(id) - 1);
  }

  has(id: number): boolean {
    return this.positions.get(id) !== undefined;
  }

  delete(id: number): void {
    this.positions.set(id, undefined);
  }

  *[Symbol.iterator](): Iterator<number> {
    const { order, positions } = this;
    for (let at = 0; at < order.length; at++) if (positions.get(order[at]) === at) yield order[at];
  }
}
