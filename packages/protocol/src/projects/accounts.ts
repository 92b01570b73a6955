import { z } from "zod";
import { say } from "#messages/inputs";
import { lifetime, newToken, tokenName } from "../http.ts";
import { member, memberRequest, memberRole, userName } from "./members.ts";

const DAY = 86_400;
export const SESSION_SECONDS: number = 30 * DAY;
export const MIN_PASSWORD_LENGTH = 10;

const password = z.string().max(1024);
const newPassword = password.min(MIN_PASSWORD_LENGTH, say("shortPassword", { n: MIN_PASSWORD_LENGTH }));
const secret = z.string().max(200).describe("What follows `#invitation=` in the link.");

export const signInRequest = z.strictObject({ user: userName, password });
export const passwordChange = z.strictObject({ current: password, password: newPassword });

export const account = z.object({
  user: z.string(),
  session: z.boolean().describe("Whether the token came from signing in."),
  password: z.boolean().describe("Whether the user signs in with a password."),
});
export type Account = z.infer<typeof account>;

export const ownTokenRequest = z.strictObject({
  name: tokenName,
  expiresIn: lifetime.max(366 * DAY).default(90 * DAY),
});

export const invitationRequest = memberRequest.extend({
  user: userName,
  expiresIn: lifetime.max(30 * DAY).default(7 * DAY),
});
export type InvitationRequest = z.input<typeof invitationRequest>;

export const newLink = z.object({
  id: z.string(),
  link: z.string().describe("Shown once: only a hash of its secret is stored."),
  secret: z.string().describe("For making the link under another address: `SERVER/#invitation=SECRET`."),
  expires: z.string(),
});
export type NewLink = z.infer<typeof newLink>;

export const invitation = z
  .object({ id: z.string(), ...member.shape, by: z.string(), created: z.string(), expires: z.string() })
  .meta({ id: "Invitation" });
export type Invitation = z.infer<typeof invitation>;
export const invitationList = z.object({ invitations: z.array(invitation) });

export const previewRequest = z.strictObject({ secret });
export const invitationPreview = z.object({
  user: z.string(),
  by: z.string(),
  expires: z.string(),
  project: z.string().optional().describe("Absent from a link that resets a password."),
  role: memberRole.optional(),
  needs: z.enum(["password", "sign-in"]).describe("A new password, or a token of the user, who exists already."),
});
export type InvitationPreview = z.infer<typeof invitationPreview>;

export const acceptRequest = z.strictObject({ secret, password: newPassword.optional() });
export const acceptance = z.object({
  user: z.string(),
  project: z.string().optional(),
  session: newToken.optional().describe("If a password was set."),
});
export type Acceptance = z.infer<typeof acceptance>;
