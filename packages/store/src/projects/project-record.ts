import { z } from "zod";
import { ISSUE_KINDS, type IssueAct } from "#issues";
import { type ModelOffset, tableDefinition } from "#protocol";
import { nameKey } from "../catalog/names.ts";
import { sha256 } from "../chain/entry.ts";
import type { FollowedAct } from "../ties/followed-record.ts";
import { CLASH_KINDS, type ClashAct } from "./clash-record.ts";
import type { MilestoneAct } from "./milestone-record.ts";
import type { ProjectRule, RulesApplication } from "./rule-record.ts";

/** From the name, so that nodes which start a project at the same moment make one stream. */
export const projectIdOf = (name: string): string => sha256(nameKey(name)).slice(0, 32);
export const streamOfProject = (id: string): string => `project-${id}`;
export const projectOfStream = (stream: string): string | undefined => /^project-([0-9a-f]{32})$/.exec(stream)?.[1];

export const storedSchedule = z.object({
  name: z.string(),
  definition: tableDefinition,
  /** By id. */
  models: z.array(z.string()).optional(),
});
export type StoredSchedule = z.infer<typeof storedSchedule>;

export type ProjectAct =
  | ClashAct
  | FollowedAct
  | IssueAct
  | MilestoneAct
  /** `model` is an id, and `name` what it was called then. Without `offset`, the model's is removed. */
  | { readonly kind: "offset-set"; readonly model: string; readonly name: string; readonly offset?: ModelOffset }
  | { readonly kind: "rule-set"; readonly rule: ProjectRule }
  | { readonly kind: "rules-applied"; readonly application: RulesApplication }
  | { readonly kind: "schedule-saved"; readonly schedule: StoredSchedule }
  | { readonly kind: "schedule-deleted"; readonly name: string };

/** A stored format: see docs/internals/storage.md. `project` is its name, by which a recovery lists it again. */
export type ProjectRecord = ProjectAct & { readonly project: string; readonly time: string; readonly by: string };

export const PROJECT_KINDS: readonly ProjectAct["kind"][] = [
  ...CLASH_KINDS,
  ...ISSUE_KINDS,
  "issues-followed",
  "milestone-created",
  "milestone-reviewed",
  "offset-set",
  "rule-set",
  "rules-applied",
  "schedule-saved",
  "schedule-deleted",
];
