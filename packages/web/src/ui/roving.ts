/** The index that an arrow, Home or End leads to among `count` items, or undefined for any other key. */
export function rove(key: string, index: number, count: number, axis: "horizontal" | "vertical"): number | undefined {
  const [back, forth] = axis === "horizontal" ? ["ArrowLeft", "ArrowRight"] : ["ArrowUp", "ArrowDown"];
  if (key === back) return (index + count - 1) % count;
  if (key === forth) return (index + 1) % count;
  if (key === "Home") return 0;
  return key === "End" ? count - 1 : undefined;
}
