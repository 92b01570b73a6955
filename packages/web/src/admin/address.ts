import { go, route } from "../app/route.ts";

type Choice = "tab" | "model";

/** The address holds the page's choices, so that they outlast a change of tab, a reload and a link. */
export function chosen(name: Choice): string | undefined {
  return query().get(name) ?? undefined;
}

export function choose(name: Choice, value: string): void {
  const changed = new URLSearchParams(query());
  changed.set(name, value);
  go(`/admin?${changed}`, { replace: true });
}

function query(): URLSearchParams {
  return route.value.page === "admin" ? route.value.query : new URLSearchParams();
}
