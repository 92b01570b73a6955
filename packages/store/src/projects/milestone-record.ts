import { z } from "zod";
import { approval, milestoneState } from "#protocol";

/** `name` is the one that the model had then. */
const pin = z.object({ name: z.string(), revision: z.int(), hash: z.string() });
export type Pin = z.infer<typeof pin>;

export const savedMilestone = z.object({
  name: z.string(),
  state: milestoneState,
  suitability: z.string().optional(),
  comment: z.string().optional(),
  /** By the model's id. */
  pins: z.record(z.string(), pin),
  by: z.string(),
  time: z.string(),
  supersededBy: z.string().nullable(),
  approvals: z.array(approval),
});
export type SavedMilestone = z.infer<typeof savedMilestone>;

export type MilestoneAct =
  | {
      readonly kind: "milestone-created";
      readonly milestone: Pick<SavedMilestone, "name" | "state" | "suitability" | "comment" | "pins">;
    }
  | {
      readonly kind: "milestone-reviewed";
      readonly name: string;
      readonly approval: SavedMilestone["approvals"][number];
    };
