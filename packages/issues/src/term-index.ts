/** For each term, the numbers of the issues that have it, ascending. */
export class TermIndex {
  private readonly lists = new Map<string, number[]>();

  add(term: string, number: number): void {
    const list = this.lists.get(term);
    if (!list) this.lists.set(term, [number]);
    else if (list[list.length - 1] < number) list.push(number);
    else {
      const place = countBelow(list, number);
      if (list[place] !== number) list.splice(place, 0, number);
    }
  }

  remove(term: string, number: number): void {
    const list = this.lists.get(term) ?? [];
    const place = countBelow(list, number);
    if (list[place] === number) list.splice(place, 1);
    if (list.length === 0) this.lists.delete(term);
  }

  /** Descending. Each list skips to the next number that the others allow, so a rare term makes any search short. */
  *withAll(terms: readonly string[], below: number): Generator<number> {
    const lists = terms.map((term) => this.lists.get(term) ?? []);
    let candidate = below - 1;
    for (let turn = 0, agreeing = 0; ; turn++) {
      const list = lists[turn % lists.length];
      const place = countBelow(list, candidate + 1);
      if (place === 0) return;
      agreeing = list[place - 1] === candidate ? agreeing + 1 : 1;
      candidate = list[place - 1];
      if (agreeing < lists.length) continue;
      yield candidate--;
      agreeing = 0;
    }
  }
}

function countBelow(list: readonly number[], number: number): number {
  let [low, high] = [0, list.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (list[middle] < number) low = middle + 1;
    else high = middle;
  }
  return low;
}
