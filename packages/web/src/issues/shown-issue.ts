import { type Signal, signal } from "@preact/signals";
import { go, issueRoute, route } from "../app/route.ts";
import { showPanel } from "../workspace/panel-request.ts";

/** On a model's page, whose address has no place for it. */
const besideModel: Signal<string | undefined> = signal();
route.subscribe(() => {
  besideModel.value = undefined;
});

export function shownIssue(): string | undefined {
  const here = route.value;
  return here.page === "project-view" ? here.issue || undefined : besideModel.value;
}

/** Brings an issue to the front, or else the list. */
export function showIssue(id?: string): void {
  const here = route.peek();
  if (here.page === "project-view") go(issueRoute(here.project, id));
  else besideModel.value = id;
  showPanel("issues");
}
