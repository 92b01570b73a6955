import { MAIN } from "#protocol";

/** Without any of these, the model itself is open in the editor. */
export interface ModelView {
  /** The branch that is open in the editor. */
  readonly branch?: string;
  /** The branch that is being reviewed. */
  readonly review?: string;
  readonly view?: "branches";
}

const PLAIN_PAGES = ["projects", "account", "inbox", "admin"] as const;

/** Which page is open. With `at`, a project's models are shown as they were at that milestone. */
export type Route =
  | { readonly page: "models" | (typeof PLAIN_PAGES)[number] }
  | { readonly page: "project"; readonly project: string }
  | { readonly page: "project-view"; readonly project: string; readonly at?: string }
  | ({ readonly page: "model"; readonly model: string } & ModelView);

const TEXTS = [
  ...["tab", "pane", "model", "search", "clash", "issue"],
  ...["revision", "entity", "user", "firstDay", "lastDay", "from", "to"],
  ...["schedule", "table", "units", "project", "asOf"],
] as const;
const LISTS = ["select", "column", "groupBy", "sort", "only"] as const;

/** What a page shows. docs/editor.md says what each means. A list repeats its name in the address. */
export type Shown = { readonly [name in (typeof TEXTS)[number]]?: string } & {
  readonly [name in (typeof LISTS)[number]]?: readonly string[];
};

export interface Address {
  readonly route: Route;
  readonly shown: Shown;
}

/** The tabs that hold what the address names. The first is open, unless the address names a tab too. */
export function tabsImpliedBy({ clash, issue, revision, entity, user, firstDay, lastDay, from }: Shown): string[] {
  const subjects = {
    clashes: clash,
    issues: issue,
    history: revision ?? entity ?? user ?? firstDay ?? lastDay ?? from,
  };
  return Object.entries(subjects).flatMap(([tab, subject]) => (subject === undefined ? [] : tab));
}

/** Takes what follows `#`. What it does not know leads to the first page, or is ignored. */
export function parseAddress(text: string): Address {
  const [path, ...rest] = text.split("?");
  const query = new URLSearchParams(rest.join("?"));
  const shown: Shown = Object.fromEntries([
    ...TEXTS.filter((name) => query.has(name)).map((name) => [name, query.get(name)]),
    ...LISTS.filter((name) => query.has(name)).map((name) => [name, query.getAll(name)]),
  ]);
  const tab = shown.tab ?? (query.has("issues") ? "issues" : tabsImpliedBy(shown).at(0));
  return { route: routeOf(path, query), shown: tab === undefined ? shown : { ...shown, tab } };
}

function routeOf(path: string, query: URLSearchParams): Route {
  const [root, first, ...names] = path.split("/").map(decoded);
  const name = names.join("/");
  if (root !== "") return { page: "models" };
  if (name === "") return { page: PLAIN_PAGES.find((page) => page === first) ?? "models" };
  if (first === "models") return { page: "model", model: name, ...modelViewOf(query) };
  if (first !== "projects") return { page: "models" };
  if (names.length === 1 || names.at(-1) !== "view") return { page: "project", project: name };
  const at = query.get("at");
  return { page: "project-view", project: names.slice(0, -1).join("/"), ...(at && { at }) };
}

function modelViewOf(query: URLSearchParams): ModelView {
  for (const kind of ["branch", "review"]) {
    const name = query.get(kind);
    if (name && name !== MAIN) return { [kind]: name };
  }
  return query.has("view") ? { view: "branches" } : {};
}

function decoded(name: string): string {
  try {
    return decodeURIComponent(name);
  } catch {
    return name;
  }
}

/** Gives what follows `#`. */
export function writeAddress(route: Route, shown: Shown = {}): string {
  const [path, place] = pathOf(route);
  const tab = shown.tab === tabsImpliedBy(shown).at(0) ? undefined : shown.tab;
  const query = new URLSearchParams();
  for (const [name, given] of Object.entries({ ...place, ...shown, tab }))
    for (const value of [given ?? []].flat()) query.append(name, value);
  return query.size > 0 ? `${path}?${query}` : path;
}

function pathOf(route: Route): [path: string, query?: ModelView | { at?: string }] {
  switch (route.page) {
    case "models":
      return ["/"];
    case "project":
      return [`/projects/${encodeURIComponent(route.project)}`];
    case "project-view":
      return [`/projects/${encodeURIComponent(route.project)}/view`, { at: route.at }];
    case "model": {
      const { model, branch, review, view } = route;
      return [`/models/${encodeURIComponent(model)}`, { branch, review, view }];
    }
    default:
      return [`/${route.page}`];
  }
}
