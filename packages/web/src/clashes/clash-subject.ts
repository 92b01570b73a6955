import type { ClashSummary } from "#protocol";
import type { Subject } from "../raising/draft.ts";
import { elementName, measureOf } from "./clash-row.tsx";

/** A clash as what an issue is raised about. */
export function clashSubject(clash: ClashSummary, group?: string): Subject {
  const title = `${elementName(clash.a)} × ${elementName(clash.b)}`;
  const elements = [clash.a, clash.b].map(({ model, key }) => ({ model, key }));
  return { title, description: `${title}: ${measureOf(clash)}`, elements, clash: clash.id, group };
}
