/**
 * The seeds of a random test: the first `quick` in `npm test`, and the first `long` in `npm run test:long`.
 * `IFCSYNC_SEEDS=7,8` picks others.
 */
export function seeds(quick: number, long = quick): number[] {
  const length = process.env.IFCSYNC_LONG ? long : quick;
  return process.env.IFCSYNC_SEEDS?.split(",").map(Number) ?? Array.from({ length }, (_, at) => at + 1);
}
