import { type Signal, signal } from "@preact/signals";
import { MAIN } from "#protocol";

/** Without any of these, the model itself is open in the editor. */
export interface ModelView {
  /** The branch that is open in the editor. */
  readonly branch?: string;
  /** The branch that is being reviewed. */
  readonly review?: string;
  readonly view?: "branches";
}

/** Without any of these, a project's models are shown as they are now. */
export interface ProjectView {
  /** The clash that is shown. */
  readonly clash?: string;
  /** The milestone that is shown. */
  readonly at?: string;
  /** The issue that is shown. Empty for the list of them. */
  readonly issue?: string;
}

export type Route =
  | { readonly page: "models" }
  | { readonly page: "projects" }
  | { readonly page: "account" }
  | { readonly page: "inbox" }
  | { readonly page: "project"; readonly project: string; readonly tab?: string }
  | ({ readonly page: "project-view"; readonly project: string } & ProjectView)
  | { readonly page: "admin"; readonly query: URLSearchParams }
  | ({ readonly page: "model"; readonly model: string } & ModelView);

function read(): Route {
  const admin = /^#\/admin(?:\?(.*))?$/.exec(location.hash);
  if (admin) return { page: "admin", query: new URLSearchParams(admin[1]) };
  if (location.hash === "#/account") return { page: "account" };
  if (location.hash === "#/inbox") return { page: "inbox" };
  if (location.hash === "#/projects") return { page: "projects" };
  const [, viewed, what, which, issues] =
    /^#\/projects\/([^?]+)\/view(?:\?(clash|at|issue)=(.+)|\?(issues))?$/.exec(location.hash) ?? [];
  if (issues) return { page: "project-view", project: decoded(viewed), issue: "" };
  if (viewed !== undefined)
    return { page: "project-view", project: decoded(viewed), ...(what && { [what]: decoded(which) }) };
  const [, project, tab] = /^#\/projects\/([^?]+)(?:\?tab=(\w+))?$/.exec(location.hash) ?? [];
  if (project !== undefined) return { page: "project", project: decoded(project), tab };
  const [, name, kind, value] = /^#\/models\/(.+?)(?:\?(branch|review|view)=(.+))?$/.exec(location.hash) ?? [];
  if (name === undefined) return { page: "models" };
  const model = { page: "model", model: decoded(name) } as const;
  if (kind === "view") return { ...model, view: "branches" };
  return kind === undefined || decoded(value) === MAIN ? model : { ...model, [kind]: decoded(value) };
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

/** All of a project's models in 3D. */
export function projectViewRoute(project: string, { clash, at }: ProjectView = {}): string {
  const [what, which] = clash ? ["clash", clash] : ["at", at];
  return `${projectRoute(project)}/view${which ? `?${what}=${encodeURIComponent(which)}` : ""}`;
}

/** An issue beside the project's models, or the list of them. */
export function issueRoute(project: string, id?: string): string {
  return `${projectViewRoute(project)}?${id ? `issue=${encodeURIComponent(id)}` : "issues"}`;
}

export function modelRoute(model: string, { branch, review, view }: ModelView = {}): string {
  const [kind, value] = Object.entries({ branch, review, view }).find(([, given]) => given !== undefined) ?? [];
  return `/models/${encodeURIComponent(model)}${value === undefined ? "" : `?${kind}=${encodeURIComponent(value)}`}`;
}
