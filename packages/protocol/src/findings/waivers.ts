import { z } from "zod";
import { waiverNote } from "../editing/commit.ts";

export const MAX_WAIVED_AT_ONCE = 1000;
export const MAX_WAIVERS = 10_000;
export const MAX_WAIVER_REASON = 1000;
/** In place of a key, for a finding that is about no instance. */
export const WHOLE_MODEL = "model";

const rule = z.string().min(1).max(1024).describe("A finding's `rule`.");
const entity = z.string().min(1).max(255).describe("A key, a GlobalId or `#n`, or `model` for the model as a whole.");

export type WaiverNote = z.infer<typeof waiverNote>;

export const waiver = waiverNote
  .extend({
    rule,
    entity,
    faults: z.array(z.string()).describe("What was wrong. The waiver covers nothing else."),
  })
  .meta({ id: "Waiver" });
export type Waiver = z.infer<typeof waiver>;

export const waiverRequest = z.strictObject({
  rule,
  entities: z.array(entity).min(1).max(MAX_WAIVED_AT_ONCE).optional().describe("By default all that break it now."),
  reason: z.string().trim().min(1).max(MAX_WAIVER_REASON),
});
export type WaiverRequest = z.infer<typeof waiverRequest>;

export const withdrawalQuery = z.strictObject({ rule, entity: entity.optional() });
export type WithdrawalQuery = z.infer<typeof withdrawalQuery>;

export const waiverList = z.object({ revision: z.int(), waivers: z.array(waiver) });
export type WaiverList = z.infer<typeof waiverList>;
