import { type Command, InvalidArgumentError } from "commander";
import type { Role } from "#protocol";
import type { OidcSettings, ProviderSettings } from "#sync";
import { UsageError } from "../failure.ts";
import { setting } from "../syntax/options.ts";
import { t } from "../texts/server-help.ts";

export interface OidcOptions {
  readonly oidcIssuer?: string;
  readonly oidcAudience?: string;
  readonly oidcJwks?: string;
  readonly oidcUserClaim?: string;
  readonly oidcOrganizationClaim?: string;
  readonly oidcRoleClaim?: string;
  readonly oidcAdmins?: string[];
  readonly oidcEditors?: string[];
  readonly oidcViewers?: string[];
  readonly oidcDefaultRole?: Role;
  readonly oidcClientId?: string;
  readonly oidcClientSecret?: string;
  readonly oidcScope?: string;
  readonly oidcGroupsClaim?: string;
  readonly oidcSessionMinutes?: number;
}

const LONGEST_SESSION_MINUTES = 1440;

export function withOidc(command: Command): Command {
  command
    .addOption(setting("--oidc-issuer <url>", t("oidcIssuer")))
    .addOption(setting("--oidc-audience <name>", t("oidcAudience")))
    .addOption(setting("--oidc-jwks <url>", t("oidcKeys")))
    .addOption(setting("--oidc-user-claim <claim>", t("oidcUser")))
    .addOption(setting("--oidc-organization-claim <claim>", t("oidcOrganization")))
    .addOption(setting("--oidc-role-claim <claim>", t("oidcRoles")));
  for (const role of ["admin", "editor", "viewer"]) {
    command.addOption(setting(`--oidc-${role}s <values>`, t("oidcRoleValues", { role })).argParser(values));
  }
  const roles = ["viewer", "editor", "admin"];
  return command
    .addOption(setting("--oidc-default-role <role>", t("oidcDefaultRole")).choices(roles))
    .addOption(setting("--oidc-client-id <id>", t("oidcClient")))
    .addOption(setting("--oidc-client-secret <secret>", t("oidcSecret")))
    .addOption(setting("--oidc-scope <scopes>", t("oidcScope")))
    .addOption(setting("--oidc-groups-claim <claim>", t("oidcGroups")))
    .addOption(setting("--oidc-session-minutes <n>", t("oidcSession")).argParser(minutes));
}

export function providerSettings(options: OidcOptions): ProviderSettings | undefined {
  const { oidcIssuer: issuer, oidcClientId: clientId, oidcClientSecret: clientSecret, oidcScope: scope } = options;
  const { oidcUserClaim: userClaim, oidcGroupsClaim: groupsClaim, oidcSessionMinutes: sessionMinutes } = options;
  if ([clientId, clientSecret, scope, groupsClaim, sessionMinutes].every((value) => value === undefined))
    return undefined;
  if (!issuer || !clientId) {
    throw new UsageError(t("signInNeedsClient"));
  }
  checkUrl("--oidc-issuer", issuer);
  if (scope !== undefined && !scope.split(" ").includes("openid")) {
    throw new UsageError(t("badScope"));
  }
  return { issuer, clientId, clientSecret, scope, userClaim, groupsClaim, sessionMinutes };
}

export function oidcSettings(options: OidcOptions): OidcSettings | undefined {
  if (!Object.entries(options).some(([name, value]) => name.startsWith("oidc") && value !== undefined))
    return undefined;
  const { oidcIssuer: issuer, oidcAudience: audience, oidcJwks: jwksUrl } = options;
  const { oidcAdmins: admin, oidcEditors: editor, oidcViewers: viewer } = options;
  const { oidcOrganizationClaim: organizationClaim, oidcRoleClaim: roleClaim, oidcDefaultRole: defaultRole } = options;
  const forJwts = [audience, jwksUrl, organizationClaim, roleClaim, admin, editor, viewer, defaultRole];
  if (options.oidcClientId !== undefined && forJwts.every((value) => value === undefined)) return undefined;
  if (!issuer || !audience) throw new UsageError(t("oidcNeedsAudience"));
  if (jwksUrl === undefined) checkUrl("--oidc-issuer", issuer);
  else checkUrl("--oidc-jwks", jwksUrl);
  return {
    issuer,
    audience,
    jwksUrl,
    userClaim: options.oidcUserClaim,
    organizationClaim,
    roleClaim,
    roles: admin || editor || viewer ? { admin, editor, viewer } : undefined,
    defaultRole,
  };
}

function checkUrl(flag: string, text: string): void {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url && /^https?:$/.test(url.protocol) && !url.username && !url.password) return;
  throw new UsageError(t("notHttpAddress", { flag }));
}

function minutes(text: string): number {
  if (/^[1-9]\d*$/.test(text) && Number(text) <= LONGEST_SESSION_MINUTES) return Number(text);
  throw new InvalidArgumentError(t("notMinutes", { longestSessionMinutes: LONGEST_SESSION_MINUTES }));
}

/** Parted by commas, or a JSON list for values that hold commas, as LDAP names do. */
function values(text: string, earlier: string[] = []): string[] {
  let list: unknown[];
  try {
    list = text.startsWith("[") ? JSON.parse(text) : text.split(",").map((value) => value.trim());
  } catch {
    list = [null];
  }
  if (list.every((value): value is string => typeof value === "string" && value !== "")) return [...earlier, ...list];
  throw new InvalidArgumentError(t("notNames"));
}
