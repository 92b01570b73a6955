import { z } from "zod";
import { say } from "#messages/inputs";
import { memberRequest } from "./members.ts";

export const groupName = z
  .string()
  .min(1)
  .max(500)
  .regex(/^\P{Cc}*$/u, say("controlCharacter"));

/** The membership that an identity provider's group gives to those in it. */
export const projectGroup = z.object({ group: z.string(), ...memberRequest.shape }).meta({ id: "ProjectGroup" });
export type ProjectGroup = z.infer<typeof projectGroup>;

export const projectGroupList = z.object({
  groups: z.array(projectGroup.extend({ members: z.array(z.string()).describe("Who is a member through it.") })),
});
export type ProjectGroupList = z.infer<typeof projectGroupList>;

export const providerStatus = z.object({ available: z.boolean().describe("Whether people can sign in through one.") });
export type ProviderStatus = z.infer<typeof providerStatus>;

const address = z.url({ protocol: /^https?$/ }).max(16_384);
const secret = z.string().min(1).max(16_384);
const returnTo = address.describe("The page that the provider sends the browser back to. It must be registered there.");

export const providerStartRequest = z.strictObject({ returnTo });
export const providerStart = z.object({
  url: z.string().describe("Where to send the browser."),
  attempt: z.string().describe("A secret for the browser to keep, without which the sign-in cannot be finished."),
});
export type ProviderStart = z.infer<typeof providerStart>;

export const providerFinishRequest = z.strictObject({
  attempt: secret,
  returnTo,
  answer: secret.describe("The fields that the provider added to that page's address, as a query string."),
});
export const providerRefreshRequest = z.strictObject({ token: secret, refreshToken: secret });
export const providerSession = z.object({
  token: z.string(),
  user: z.string(),
  expiresIn: z.number().describe("In seconds."),
  refreshToken: z.string().optional().describe("The provider's, if it gave one. Each refresh may replace it."),
});
export type ProviderSession = z.infer<typeof providerSession>;

export const providerSignOutRequest = z.strictObject({ token: secret, refreshToken: secret.optional(), returnTo });
export const providerSignOut = z.object({
  url: z.string().optional().describe("The provider's page that ends its own session, if it has one."),
});
export type ProviderSignOut = z.infer<typeof providerSignOut>;
