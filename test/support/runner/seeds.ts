/** How many rounds or elements a test takes in `npm test`, and how many in `npm run test:long`. */
export function amount(quick: number, long: number): number {
  return process.env.IFCSYNC_LONG ? long : quick;
}

/**
 * The seeds of a random test: the first `quick` in `npm test`, and the first `long` in `npm run test:long`.
 * `IFCSYNC_SEEDS=7,8` picks others.
 */
export function seeds(quick: number, long = quick): number[] {
  const length = amount(quick, long);
  return process.env.IFCSYNC_SEEDS?.split(",").map(Number) ?? Array.from({ length }, (_, at) => at + 1);
}
