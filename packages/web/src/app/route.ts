import { type Signal, signal } from "@preact/signals";

export type Route =
  | { readonly page: "models" }
  | { readonly page: "projects" }
  | { readonly page: "account" }
  | { readonly page: "project"; readonly project: string; readonly tab?: string }
  | { readonly page: "admin"; readonly query: URLSearchParams }
  | { readonly page: "model"; readonly model: string };

function read(): Route {
  const admin = /^#\/admin(?:\?(.*))?$/.exec(location.hash);
  if (admin) return { page: "admin", query: new URLSearchParams(admin[1]) };
  if (location.hash === "#/account") return { page: "account" };
  if (location.hash === "#/projects") return { page: "projects" };
  const [, project, tab] = /^#\/projects\/([^?]+)(?:\?tab=(\w+))?$/.exec(location.hash) ?? [];
  if (project !== undefined) return { page: "project", project: decoded(project), tab };
  const name = /^#\/models\/(.+)$/.exec(location.hash)?.[1];
  return name === undefined ? { page: "models" } : { page: "model", model: decoded(name) };
}

function decoded(name: string): string {
  try {
    return decodeURIComponent(name);
  } catch {
    return name;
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

export function projectRoute(project: string, tab?: string): string {
  return `/projects/${encodeURIComponent(project)}${tab ? `?tab=${tab}` : ""}`;
}

export function modelRoute(model: string): string {
  return `/models/${encodeURIComponent(model)}`;
}
