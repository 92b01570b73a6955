import { z } from "zod";
import { say } from "#messages/inputs";
import { commit, finding } from "./editing/commit.ts";
import { entity } from "./editing/entity.ts";
import { commitRequest } from "./editing/ops.ts";
import { problem } from "./problem.ts";

/** Unless told otherwise, packed or unpacked. */
export const MAX_FILE_BYTES = 2_000_000_000;

export const role = z.enum(["viewer", "editor", "admin"]);
export type Role = z.infer<typeof role>;

/** A `member` has the rights of that user's memberships, as they are at each use. */
export const tokenRole = z.enum([...role.options, "member"]);
export type TokenRole = z.infer<typeof tokenRole>;

export const identity = z.object({
  user: z.string(),
  role: tokenRole,
  organization: z.string().nullable(),
  model: z.string().nullable().describe("The one model that the token is bound to."),
});
export type Identity = z.infer<typeof identity>;

/** A name that people choose and read. */
const label = z
  .string()
  .min(1)
  .max(255)
  .refine((text) => !/[\p{Cc}\p{Cs}]/u.test(text), say("controlCharacters"))
  .refine((text) => text === text.trim(), say("spaced"));

export const modelName = label.refine((name) => name !== "." && name !== "..", say("urlDots"));

const count = z
  .string()
  .regex(/^\d{1,15}$/, say("notWhole"))
  .transform(Number);
const limit = count
  .pipe(z.int().min(1))
  .optional()
  .describe("The most items in the answer: 1000 by default. A page never holds more than 10000.");
const cursor = "The `next` of the page before.";
const next = z.string().optional().describe("Present while there is more: send it as `after`.");

export const tokenName = label.describe("What the token is for.");
export const lifetime = z.int().min(1).max(3_200_000_000).describe("In seconds from now.");

export const tokenRequest = z.strictObject({
  user: label.describe("A stable id, which commits and owner histories will carry."),
  role: tokenRole,
  organization: label.optional(),
  model: modelName.optional().describe("The one model that the token reaches."),
  name: tokenName.optional(),
  expiresIn: lifetime.optional(),
});
export type TokenRequest = z.infer<typeof tokenRequest>;

export const tokenSummary = z
  .object({
    id: z.string(),
    user: z.string(),
    role: tokenRole,
    organization: z.string().nullable(),
    model: z.string().nullable(),
    created: z.string(),
    name: z.string().optional(),
    expires: z.string().optional(),
    lastUsed: z.string().optional().describe("To within an hour. Kept for members' tokens, and those with a name."),
    session: z.boolean().optional().describe("It came from signing in."),
  })
  .meta({ id: "Token" });
export type TokenSummary = z.infer<typeof tokenSummary>;

export const newToken = tokenSummary.extend({ token: z.string().describe("Shown once: only its hash is stored.") });
export type NewToken = z.infer<typeof newToken>;

export const tokensQuery = z.strictObject({ limit, after: z.string().optional().describe(cursor) });
export const tokenList = z.object({ tokens: z.array(tokenSummary), next });

export const modelSummary = z
  .object({
    model: z.string(),
    id: z.string().describe("Opaque, and kept through a rename. Subjects of events carry it."),
    project: z.string().nullable(),
    schema: z.string(),
    revision: z.int().nullable().describe("null if the model's log cannot be read."),
    archived: z.boolean(),
  })
  .meta({ id: "Model" });
export type ModelSummary = z.infer<typeof modelSummary>;

export const modelsQuery = tokensQuery.extend({ project: label.optional() });
export const modelList = z.object({ models: z.array(modelSummary), next });

export const modelPatch = z.strictObject({
  name: modelName.optional(),
  project: label.nullable().optional().describe("null takes the model out of its project."),
  archived: z.boolean().optional(),
});
export type ModelPatch = z.infer<typeof modelPatch>;

export const importQuery = z.strictObject({
  project: label.optional(),
  source: label.optional().describe("A name for where the file came from, kept with the import."),
  encoding: label.optional().describe("What raw 8-bit text is read as, such as `gbk`. By default it is guessed."),
});

export const job = z
  .object({
    id: z.string(),
    status: z.enum(["running", "done", "failed"]),
    result: modelSummary.optional(),
    problem: problem.optional(),
  })
  .meta({ id: "Job" });
export type Job = z.infer<typeof job>;

export const packageOptions = {
  fileType: z.enum(["EXPRESS", "XML"]).optional().describe("Of a package: its models' form. By default EXPRESS."),
  author: label.optional().describe("For a package's header. By default the token's user."),
  version: label.optional().describe("For a package's header. By default the revision, or 1 for a project."),
};

export const exportQuery = z.strictObject({ format: z.enum(["ifc", "ifczip", "ifcxml", "package"]).default("ifc") });

export const entitiesQuery = tokensQuery.extend({
  type: z.string().min(1).optional().describe("A class, with its subtypes."),
  q: z.string().optional().describe("Text to search for."),
});
export const entityList = z.object({ entities: z.array(entity), next });

export const postedCommit = commitRequest.extend({
  application: label.optional().describe("For the owner history. By default the User-Agent."),
});

export const commitsQuery = z.strictObject({ limit, after: count.optional().describe("A revision.") });
export const commitList = z.object({ commits: z.array(commit), next: z.int().optional() });
export const revisionParameter = count;

export const findingsQuery = z.strictObject({
  severity: finding.shape.severity.optional(),
  entity: z.string().min(1).optional().describe("A key, a GlobalId or `#n`."),
  rule: z.string().min(1).optional(),
  limit,
  after: z.string().optional().describe(cursor),
});
export const findingList = z.object({ findings: z.array(finding), next });

export const rebuilt = z
  .object({
    model: z.string(),
    revision: z.int(),
    hash: z.string().describe("Of that revision."),
    snapshotRevision: z.int().nullable().describe("null if there was no snapshot that could be read."),
    matched: z.boolean().describe("If not, the snapshot was replaced."),
    differences: z.array(z.string()),
  })
  .meta({ id: "Rebuilt" });
export type Rebuilt = z.infer<typeof rebuilt>;

/** The header that names a model by its id, in place of the name in the address, which may have passed to another. */
export const MODEL_ID_HEADER = "ifcsync-model-id";
/** The same for the branch that the parameter `branch` names. */
export const BRANCH_ID_HEADER = "ifcsync-branch-id";
