import { expect, test } from "vitest";
import { parseAddress, writeAddress } from "./address.ts";

const view = { page: "project-view", project: "a b" };

test.each([
  ["", { page: "models" }, {}],
  ["/", { page: "models" }, {}],
  ["/nowhere/else", { page: "models" }, {}],
  ["token=secret&model=tower", { page: "models" }, {}],
  ["/projects", { page: "projects" }, {}],
  ["/inbox", { page: "inbox" }, {}],
  ["/account", { page: "account" }, {}],
  ["/admin?tab=rules&model=a+b", { page: "admin" }, { tab: "rules", model: "a b" }],
  ["/projects/a%20b?tab=members", { page: "project", project: "a b" }, { tab: "members" }],
  ["/projects/view", { page: "project", project: "view" }, {}],
  ["/projects/a%20b/view", view, {}],
  ["/projects/a%20b/view?at=Stage%203", { ...view, at: "Stage 3" }, {}],
  ["/projects/a%20b/view?issues", view, { tab: "issues" }],
  ["/projects/a%20b/view?issue=7", view, { tab: "issues", issue: "7" }],
  ["/projects/a%20b/view?clash=c1", view, { tab: "clashes", clash: "c1" }],
  ["/models/100%", { page: "model", model: "100%" }, {}],
  ["/models/a?branch=main", { page: "model", model: "a" }, {}],
  ["/models/a?branch=c%2B%2B", { page: "model", model: "a", branch: "c++" }, {}],
  ["/models/a?review=week%202", { page: "model", model: "a", review: "week 2" }, {}],
  ["/models/a?view=branches", { page: "model", model: "a", view: "branches" }, {}],
])("the address %s of earlier releases leads where it did", (text, route, shown) => {
  expect(parseAddress(text)).toEqual({ route, shown });
});

test.each(["塔楼 #2", "a/view", "?x=1&y", "100% + 1", "view"])("the name %s comes back from every place", (name) => {
  const shown = { tab: "findings", search: name, clash: name, select: [name, "#12"], column: [name], table: "" };
  const routes = [
    { page: "project", project: name },
    { page: "project-view", project: name, at: name },
    { page: "model", model: name, branch: name },
    { page: "model", model: name, review: name },
  ] as const;
  for (const route of routes) expect(parseAddress(writeAddress(route, shown))).toEqual({ route, shown });
});
