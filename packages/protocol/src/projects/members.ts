import { z } from "zod";
import { modelName, tokenRequest } from "../http.ts";
import { columnPath, queryText } from "../tables/query-text.ts";

export const MAX_MEMBERS = 10_000;

export const userName = tokenRequest.shape.user;
export const organizationName = modelName;

export const memberRole = z.enum(["client", "viewer", "editor", "manager"]);
export type MemberRole = z.infer<typeof memberRole>;

/** What is left out does not narrow it. */
export const grant = z
  .strictObject({
    models: z.array(modelName).max(1000).optional(),
    where: queryText.optional(),
    fields: z.array(columnPath).max(200).optional().describe("Paths, with `*` for any set: `*.FireRating`."),
    direct: z.boolean().optional().describe("Also without review, where the model's policy asks for approvals."),
  })
  .meta({ id: "Grant" });
export type Grant = z.infer<typeof grant>;

const write = z.array(grant).max(100);

export const memberRequest = z.strictObject({
  role: memberRole,
  organization: organizationName.optional(),
  write: write
    .optional()
    .describe("For an editor. Without it they write what their organization may, or else everything."),
});
export type MemberRequest = z.infer<typeof memberRequest>;

export const member = z.object({ user: z.string(), ...memberRequest.shape }).meta({ id: "Member" });
export type Member = z.infer<typeof member>;

/** Its grants add to those of each of its editors. */
export const organizationRequest = z.strictObject({ write });
export const organization = z.object({ name: z.string(), write }).meta({ id: "Organization" });
export type Organization = z.infer<typeof organization>;

/** An editor whom only their organization could limit, and it has no grants though others have: perhaps it is misspelt. */
export function missesOrganization(asked: MemberRequest, organizations: readonly Organization[]): boolean {
  const wanted = asked.organization?.normalize();
  if (asked.role !== "editor" || asked.write || !wanted) return false;
  return organizations.length > 0 && !organizations.some(({ name }) => name.normalize() === wanted);
}

export const memberList = z.object({ members: z.array(member), organizations: z.array(organization) });
export type MemberList = z.infer<typeof memberList>;
