import { z } from "zod";
import {
  type BranchApproval,
  branch,
  member,
  type Organization,
  organization,
  type ProjectGroup,
  tokenRole,
  webhookFilter,
} from "#protocol";

export const CONTROL_STREAM = "control";

export const modelEntry = z.object({
  /** Opaque, and kept through a rename. */
  id: z.string(),
  name: z.string(),
  project: z.string().nullable(),
  archived: z.boolean(),
  schema: z.string(),
  created: z.string(),
});
export type ModelEntry = Readonly<z.infer<typeof modelEntry>>;

/** `model` is its model's id. */
export const branchEntry = branch.omit({ revision: true }).extend({ model: z.string() });
export type BranchEntry = Readonly<z.infer<typeof branchEntry>>;

export const projectEntry = z.object({ id: z.string(), name: z.string(), created: z.string() });
export type ProjectEntry = Readonly<z.infer<typeof projectEntry>>;

/** Grants name models by their ids. */
export const memberEntry = member.extend({});
export type MemberEntry = Readonly<z.infer<typeof memberEntry>>;
export const organizationEntry = organization;

export const tokenEntry = z.object({
  id: z.string(),
  user: z.string(),
  role: tokenRole,
  organization: z.string().optional(),
  /** The id of the one model that it is good for. */
  model: z.string().optional(),
  created: z.string(),
  name: z.string().optional(),
  expires: z.string().optional(),
  lastUsed: z.string().optional(),
  session: z.boolean().optional(),
  /** The id of the token that it came from, and ends with. */
  parent: z.string().optional(),
  /** Marks an OAuth2 authorization code or refresh token, which opens nothing and is only exchanged for tokens. */
  oauth: z
    .object({
      kind: z.enum(["code", "refresh"]),
      client: z.string(),
      /** Whether the client has a secret. */
      confidential: z.boolean().optional(),
      redirect: z.string().optional(),
      challenge: z.string().optional(),
      /** When the refresh token that a code is exchanged for expires. */
      until: z.string().optional(),
    })
    .optional(),
});
export type TokenEntry = Readonly<z.infer<typeof tokenEntry>>;

/** `provider` is the issuer at which the user signs in, who then has no password. */
export const accountEntry = z.object({
  user: z.string(),
  passwordHash: z.string().optional(),
  provider: z.string().optional(),
});
export type AccountEntry = Readonly<z.infer<typeof accountEntry>>;

/** An invitation or, without `joins`, a link that resets a password. */
export const linkEntry = z.object({
  id: z.string(),
  user: z.string(),
  joins: z.object({ project: z.string(), member: memberEntry }).optional(),
  by: z.string(),
  /** Whether it was sent as a manager of the project, or else as an admin, perhaps with the token `tokenId`. */
  asMember: z.boolean(),
  tokenId: z.string().optional(),
  created: z.string(),
  expires: z.string(),
});
export type LinkEntry = Readonly<z.infer<typeof linkEntry>>;

/** A position of the control stream, and the revision that each open branch had then, by id. */
const branchStart = z.object({ position: z.int(), revisions: z.record(z.string(), z.int()) });
export type BranchStart = z.infer<typeof branchStart>;

export const subscription = z.object({
  id: z.string(),
  /** A model's id, or null for one on a project, or on the server, which hears of imports only. */
  model: z.string().nullable(),
  project: z.string().optional(),
  /** On a project: the revision that each of its models had, by id, and the position of its own stream. */
  starts: z.record(z.string(), z.int()).optional(),
  /** While its filter names events of branches: since when. */
  branchStart: branchStart.optional(),
  /** The member who last made, readdressed or resumed it, and the project that they manage. */
  manager: z.object({ user: z.string(), project: z.string() }).optional(),
  url: z.string(),
  filter: webhookFilter,
  description: z.string(),
  /** Delivery starts after this revision or, on the server, after this many of `Subscriptions.imports`. On a project it is a position of the control stream. */
  after: z.int(),
  paused: z.boolean(),
  /** Why the webhook service paused it, if it did: the retries were used up, or the receiver answered 410. */
  halted: z.enum(["failing", "gone"]).optional(),
  created: z.string(),
});
export type Subscription = Readonly<z.infer<typeof subscription>>;

/** The newest of a series of files, each of which grew from the one before. A stored format: see docs/internals/storage.md. */
export const keptFile = z.object({
  /** Names the series. */
  line: z.string(),
  hash: z.string(),
  encoding: z.string(),
  source: z.string().nullable(),
  user: z.string(),
  /** The revision of this model that the file's header names. */
  exported: z.number().nullable(),
  /** The one that its push made, or else the newest at that time. */
  revision: z.int(),
});
export type KeptFile = Readonly<z.infer<typeof keptFile>>;

export type Act =
  | { readonly kind: "import-begun" | "import-abandoned" | "model-deleted"; readonly id: string }
  | { readonly kind: "model-created" | "model-updated"; readonly model: ModelEntry }
  | { readonly kind: "branch-created"; readonly branch: Omit<BranchEntry, "state" | "ended" | "approvals"> }
  | { readonly kind: "branch-reviewed"; readonly id: string; readonly approval: BranchApproval }
  | { readonly kind: "branch-merged"; readonly id: string; readonly revision: number }
  | { readonly kind: "branch-closed"; readonly id: string; readonly lost?: true }
  | { readonly kind: "project-created"; readonly project: ProjectEntry }
  | {
      readonly kind: "member-set";
      readonly project: string;
      readonly member: MemberEntry;
      /** The identity provider's groups that it came from. Absent if a manager set it. */
      readonly groups?: string[];
    }
  | { readonly kind: "member-removed"; readonly project: string; readonly user: string }
  | { readonly kind: "organization-set"; readonly project: string; readonly organization: Organization }
  | { readonly kind: "organization-removed"; readonly project: string; readonly name: string }
  | { readonly kind: "group-set"; readonly project: string; readonly group: ProjectGroup }
  | { readonly kind: "group-removed"; readonly project: string; readonly name: string }
  | { readonly kind: "file-kept"; readonly id: string; readonly file: KeptFile }
  | { readonly kind: "webhook-created"; readonly webhook: Subscription; readonly secret: string }
  | { readonly kind: "webhook-updated"; readonly webhook: Subscription }
  | { readonly kind: "webhook-rotated"; readonly id: string; readonly secret: string; readonly overlapUntil: string }
  | { readonly kind: "webhook-deleted"; readonly id: string }
  | { readonly kind: "account-created"; readonly user: string; readonly provider: string }
  | { readonly kind: "password-set"; readonly user: string; readonly passwordHash: string }
  | { readonly kind: "passwords-voided" }
  | { readonly kind: "user-seen"; readonly user: string }
  | { readonly kind: "invitation-sent"; readonly link: LinkEntry; readonly secretHash: string }
  | { readonly kind: "invitation-accepted"; readonly id: string; readonly user: string; readonly project?: string }
  | { readonly kind: "invitation-withdrawn"; readonly id: string; readonly user: string; readonly project: string }
  | { readonly kind: "token-used"; readonly id: string }
  | { readonly kind: "token-extended"; readonly id: string; readonly expires: string }
  | { readonly kind: "token-created"; readonly token: TokenEntry; readonly secretHash: string }
  | { readonly kind: "token-revoked"; readonly id: string };

/** A stored format: see docs/internals/storage.md. `by` is a user, or null for the server itself. */
export type ControlRecord = Act & { readonly time: string; readonly by: string | null };

export const CONTROL_KINDS: readonly Act["kind"][] = [
  "import-begun",
  "import-abandoned",
  "model-created",
  "model-updated",
  "model-deleted",
  "branch-created",
  "branch-reviewed",
  "branch-merged",
  "branch-closed",
  "project-created",
  "member-set",
  "member-removed",
  "organization-set",
  "organization-removed",
  "group-set",
  "group-removed",
  "file-kept",
  "account-created",
  "password-set",
  "passwords-voided",
  "user-seen",
  "invitation-sent",
  "invitation-accepted",
  "invitation-withdrawn",
  "token-used",
  "token-extended",
  "token-created",
  "token-revoked",
  "webhook-created",
  "webhook-updated",
  "webhook-rotated",
  "webhook-deleted",
];
