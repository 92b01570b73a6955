import { problemError, type Role, tokenRequest } from "#protocol";
import type { Principal } from "../access.ts";
import type { OidcSettings } from "./settings.ts";

const HIGHEST_FIRST: readonly Role[] = ["admin", "editor", "viewer"];

export function principalOf(claims: object, settings: OidcSettings): Principal {
  const { userClaim = "sub", organizationClaim, roleClaim, roles, defaultRole } = settings;
  const user = nameIn(claims, userClaim);
  if (user === undefined) throw problemError("unauthorized", `The JWT has no claim "${userClaim}" to name its user.`);
  if (userClaim === "email" && [false, "false"].includes(claimAt(claims, "email_verified") as boolean | string)) {
    throw problemError("unauthorized", "The JWT names its user by an email address that is not verified.");
  }
  const organization = organizationClaim === undefined ? undefined : nameIn(claims, organizationClaim);

  const roleClaims = roleClaim === undefined ? ["roles", "role"] : [roleClaim];
  const values = new Set(roleClaims.flatMap((name) => claimAt(claims, name)));
  const isGiven = (role: Role): boolean => (roles ? (roles[role] ?? []) : [role]).some((value) => values.has(value));
  const role = HIGHEST_FIRST.find(isGiven) ?? defaultRole;
  if (!role) throw problemError("forbidden", `The JWT's claim "${roleClaims[0]}" gives no role on this server.`);
  return { user, role, organization };
}

/** Held to the rules for our own tokens, since it goes into owner histories. Of a list, the first. */
function nameIn(claims: object, claim: string): string | undefined {
  const [value] = [claimAt(claims, claim)].flat();
  if (value === undefined || value === null || value === "") return undefined;
  const { data, error } = tokenRequest.shape.user.safeParse(Number.isSafeInteger(value) ? String(value) : value);
  if (error) throw problemError("unauthorized", `The JWT's claim "${claim}" is no name: ${error.issues[0].message}.`);
  return data;
}

/** A name may itself hold dots, as one that is a URL does. */
function claimAt(claims: unknown, path: string): unknown {
  if (typeof claims !== "object" || claims === null) return undefined;
  const entries = Object.entries(claims);
  const whole = entries.find(([name]) => name === path);
  if (whole) return whole[1];
  return entries
    .filter(([name]) => path.startsWith(`${name}.`))
    .map(([name, inner]) => claimAt(inner, path.slice(name.length + 1)))
    .find((value) => value !== undefined);
}
