/** A browser may forbid storage, or have none left. A preference then lasts as long as the page. */
export function readPreference(name: string): string | undefined {
  try {
    return localStorage.getItem(`ifcsync.${name}`) ?? undefined;
  } catch {
    return undefined;
  }
}

export function writePreference(name: string, value: string | undefined): void {
  try {
    if (value === undefined) localStorage.removeItem(`ifcsync.${name}`);
    else localStorage.setItem(`ifcsync.${name}`, value);
  } catch {}
}
