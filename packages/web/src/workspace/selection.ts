/** What a Ctrl-click does in the tree, the view and the table: it adds these keys, or takes them away if all are selected. */
export function toggled(selection: readonly string[], keys: readonly string[]): string[] {
  const clicked = new Set(keys);
  const others = selection.filter((key) => !clicked.has(key));
  return selection.length - others.length === clicked.size ? others : [...others, ...clicked];
}
