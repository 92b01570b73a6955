import type { ActivityKind } from "./activities.ts";

/** By the step of the path that follows the model's name. */
const KINDS = new Map<string, ActivityKind>([
  ["export", "export"],
  ["findings", "findings"],
  ["diff", "compare"],
  ["commits", "history"],
  ["outline", "outline"],
  ["scene", "geometry"],
  ["attachments", "attachment"],
  ["delete-preview", "deletePreview"],
]);

export function kindOfRequest(path: string): ActivityKind {
  return KINDS.get(/^\/v1\/models\/[^/]+\/([^/]+)/.exec(path)?.[1] ?? "") ?? "server";
}
