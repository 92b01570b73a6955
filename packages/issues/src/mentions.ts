const GOES_ON = /^(?:[._@-]?[\p{sc=Latin}\p{sc=Cyrillic}\p{sc=Greek}\p{N}])/u;

/** The users who follow an `@`. A name may hold spaces or be an address, so the longest that fits counts. */
export function mentionsIn(text: string, users: Iterable<string>): string[] {
  const names = new Set(users);
  const lengths = [...new Set(Array.from(names, (name) => name.length))].sort((a, b) => b - a);
  const found = new Set<string>();
  for (const { index } of text.matchAll(/(?<![\w.])@/g)) {
    const start = index + 1;
    const fits = (length: number): boolean =>
      names.has(text.slice(start, start + length)) && !GOES_ON.test(text.slice(start + length, start + length + 2));
    const length = lengths.find(fits);
    if (length) found.add(text.slice(start, start + length));
  }
  return [...found];
}
