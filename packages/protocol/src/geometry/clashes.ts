import { z } from "zod";
import { say } from "#messages/inputs";
import { modelName } from "../http.ts";
import { queryText } from "../tables/query-text.ts";
import { unmeshed } from "./scene.ts";

export const DEFAULT_TOLERANCE = 0.002;
export const MAX_CLASH_TESTS = 100;
/** Of one test at one time. */
export const MAX_CLASHES = 20_000;
export const CLASHES_PER_EVENT = 100;

export const clashTestName = modelName;

const clashSide = z.strictObject({
  models: z.array(modelName).min(1).max(1000).optional().describe("By default all of the project's."),
  where: queryText,
});

export const clashTestRequest = z
  .strictObject({
    a: clashSide,
    b: clashSide,
    tolerance: z.number().min(0).max(10).optional().describe("Metres of overlap that do not count. 0.002 by default."),
    clearance: z.number().positive().max(10).optional().describe("Metres that must stay free between the two."),
    betweenModels: z.boolean().optional().describe("Leaves out pairs within one model."),
  })
  .refine(({ tolerance, clearance }) => tolerance === undefined || clearance === undefined, {
    path: ["clearance"],
    message: say("withTolerance"),
  });
export type ClashTestRequest = z.infer<typeof clashTestRequest>;

export const clashTest = z
  .object({ name: z.string(), ...clashTestRequest.shape, standing: z.int().describe("As last recorded.") })
  .meta({ id: "ClashTest" });
export type ClashTest = z.infer<typeof clashTest>;

export const clashTestList = z.object({
  tests: z.array(clashTest),
  suggested: clashTestRequest.optional().describe("For a project that has no test yet."),
});

export const clashKind = z.enum(["overlap", "containment", "duplicate", "clearance"]);
export type ClashKind = z.infer<typeof clashKind>;

export const clashingElement = z.object({
  model: z.string(),
  key: z.string(),
  type: z.string(),
  name: z.string().nullable(),
  storey: z.string().nullable().describe("Its name."),
});

export const clashEvent = z.object({
  kind: z.enum(["found", "ended", "accepted", "reopened"]),
  time: z.string(),
  user: z.string().nullable().describe("Who made the commit or the decision. null where the first run found it."),
  model: z.string().optional(),
  revision: z.int().optional(),
  reason: z.string().optional(),
});
export type ClashEvent = z.infer<typeof clashEvent>;

export const clash = z
  .object({
    id: z.string().describe("Kept through moves and new GlobalIds, and when it ends and returns."),
    test: z.string(),
    a: clashingElement,
    b: clashingElement,
    kind: clashKind,
    depth: z.number().describe("In metres: how far they overlap, or by how much the clearance is missed."),
    point: z.array(z.number()).length(3).describe("In the project's frame."),
    status: z.enum(["open", "accepted", "ended"]),
    history: z.array(clashEvent).describe("Oldest first."),
  })
  .meta({ id: "Clash" });
export type Clash = z.infer<typeof clash>;

export const clashSummary = clash.omit({ test: true, status: true, history: true });
export type ClashSummary = z.infer<typeof clashSummary>;

const branchClash = clash.omit({ status: true, history: true });

/** Against the other models as they are now. */
export const branchClashes = z.object({
  added: z.array(branchClash),
  ended: z.array(branchClash),
  incomplete: z.string().optional().describe("Why the lists may lack some, such as that meshing is still going on."),
});
export type BranchClashes = z.infer<typeof branchClashes>;

export const clashesQuery = z.strictObject({
  wait: z.stringbool().optional().describe("Until it reflects every commit that was acknowledged before."),
  status: z.enum(["open", "accepted", "ended", "all"]).optional().describe("By default those that stand."),
  groupBy: z.enum(["element", "storey"]).optional(),
});
export type ClashesQuery = z.infer<typeof clashesQuery>;

export const clashList = z.object({
  revisions: z.record(z.string(), z.int()).describe("By model: what it reflects."),
  current: z.boolean().describe("False while there are commits that it does not reflect yet."),
  clashes: z.array(clash),
  groups: z.array(z.object({ label: z.string().nullable(), clashes: z.array(z.string()) })).optional(),
  untested: z.array(unmeshed.extend({ model: z.string() })).describe("They have no mesh, so they may clash too."),
  warnings: z
    .array(z.string())
    .optional()
    .describe("Where a query does not fit a model, and so selects nothing in it."),
});
export type ClashList = z.infer<typeof clashList>;

export const acceptanceRequest = z.strictObject({ reason: z.string().trim().min(1).max(4096) });
