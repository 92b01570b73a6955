/** After this long, a request or a process that has not answered stops its subject. */
export const PATIENCE_MS = 600_000;

export function timed<Result>(work: () => Result): [milliseconds: number, result: Result] {
  const start = performance.now();
  const result = work();
  return [performance.now() - start, result];
}

/**
 * Runs the contenders in turns, so that a change in the machine's load falls on all of them, after one turn that is
 * not counted. Each gives its own time, and so can leave out its set-up.
 */
export async function inTurns(runs: number, contenders: (() => number | Promise<number>)[]): Promise<number[][]> {
  const times = contenders.map((): number[] => []);
  for (let turn = 0; turn <= runs; turn++) {
    for (const [index, contender] of contenders.entries()) {
      const milliseconds = await contender();
      if (turn > 0) times[index].push(milliseconds);
    }
  }
  return times;
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The least value that `share` of them do not exceed. */
export function quantile(values: readonly number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.ceil(values.length * share) - 1];
}

export function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}
