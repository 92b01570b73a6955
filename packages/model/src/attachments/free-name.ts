import { attachmentName } from "#protocol";

/**
 * The first of `detail.pdf`, `detail (2).pdf` and so on that is free, or that holds this content already.
 * `holderOf` gives the attachment whose name differs from a given one in case at most.
 */
export function freeName(
  name: string,
  hash: string,
  holderOf: (name: string) => { readonly name: string; readonly hash?: string } | undefined,
): string {
  for (let number = 1; ; number++) {
    const candidate = number === 1 ? name : numbered(name, number);
    const holder = holderOf(candidate);
    if (!holder || holder.hash === hash) return holder?.name ?? candidate;
  }
}

/** The stem gives way where the name would grow too long. */
function numbered(name: string, number: number): string {
  const ending = /(?<=.)\.[^.\s]{1,16}$/u.exec(name)?.[0] ?? "";
  const stem = [...name.slice(0, name.length - ending.length)];
  const whole = (): string => `${stem.join("")} (${number})${ending}`;
  while (stem.length > 1 && !attachmentName.safeParse(whole()).success) stem.pop();
  return whole();
}
