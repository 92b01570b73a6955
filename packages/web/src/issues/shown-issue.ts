import { show } from "../app/route.ts";
import { showPanel } from "../workspace/panel-request.ts";

/** Brings an issue to the front, or else the list. */
export function showIssue(id?: string): void {
  show({ tab: "issues", issue: id }, { isStep: true });
  showPanel("issues");
}
