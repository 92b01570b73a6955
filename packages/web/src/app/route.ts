import { type Signal, signal } from "@preact/signals";

export type Route =
  | { readonly page: "models" }
  | { readonly page: "admin"; readonly query: URLSearchParams }
  | { readonly page: "model"; readonly model: string };

function read(): Route {
  const admin = /^#\/admin(?:\?(.*))?$/.exec(location.hash);
  if (admin) return { page: "admin", query: new URLSearchParams(admin[1]) };
  const name = /^#\/models\/(.+)$/.exec(location.hash)?.[1];
  if (name === undefined) return { page: "models" };
  try {
    return { page: "model", model: decodeURIComponent(name) };
  } catch {
    return { page: "model", model: name };
  }
}

export const route: Signal<Route> = signal(read());

addEventListener("hashchange", () => {
  route.value = read();
});

/** `path` is "/", "/admin" or a `modelRoute`. With `replace`, the present address leaves the history. */
export function go(path: string, { replace = false } = {}): void {
  history[replace ? "replaceState" : "pushState"](null, "", `#${path.replace(/^#/, "")}`);
  route.value = read();
}

export function modelRoute(model: string): string {
  return `/models/${encodeURIComponent(model)}`;
}
