import { type Command, InvalidArgumentError } from "commander";
import type { Role } from "#protocol";
import type { OidcSettings } from "#sync";
import { UsageError } from "./failure.ts";
import { setting } from "./options.ts";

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
}

export function withOidc(command: Command): Command {
  command
    .addOption(setting("--oidc-issuer <url>", "also accept JWTs of this identity provider"))
    .addOption(setting("--oidc-audience <name>", "what a JWT's aud must hold"))
    .addOption(setting("--oidc-jwks <url>", "the provider's keys (default: found by discovery)"))
    .addOption(setting("--oidc-user-claim <claim>", "the user's stable id (default: sub)"))
    .addOption(setting("--oidc-organization-claim <claim>", "the user's organization"))
    .addOption(setting("--oidc-role-claim <claim>", "the user's roles or groups (default: roles and role)"));
  for (const role of ["admin", "editor", "viewer"]) {
    command.addOption(setting(`--oidc-${role}s <values>`, `values of that claim that give ${role}`).argParser(values));
  }
  const roles = ["viewer", "editor", "admin"];
  return command.addOption(setting("--oidc-default-role <role>", "for everyone else (default: none)").choices(roles));
}

export function oidcSettings(options: OidcOptions): OidcSettings | undefined {
  if (!Object.entries(options).some(([name, value]) => name.startsWith("oidc") && value !== undefined))
    return undefined;
  const { oidcIssuer: issuer, oidcAudience: audience, oidcJwks: jwksUrl } = options;
  if (!issuer || !audience) throw new UsageError("Sign-in by OIDC needs both --oidc-issuer and --oidc-audience.");
  if (jwksUrl === undefined) checkUrl("--oidc-issuer", issuer);
  else checkUrl("--oidc-jwks", jwksUrl);
  const { oidcAdmins: admin, oidcEditors: editor, oidcViewers: viewer } = options;
  return {
    issuer,
    audience,
    jwksUrl,
    userClaim: options.oidcUserClaim,
    organizationClaim: options.oidcOrganizationClaim,
    roleClaim: options.oidcRoleClaim,
    roles: admin || editor || viewer ? { admin, editor, viewer } : undefined,
    defaultRole: options.oidcDefaultRole,
  };
}

function checkUrl(flag: string, text: string): void {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url && /^https?:$/.test(url.protocol) && !url.username && !url.password) return;
  throw new UsageError(`${flag} must be an http or https address, without a user or password.`);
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
  throw new InvalidArgumentError("It must be names parted by commas, or a JSON list of names.");
}
