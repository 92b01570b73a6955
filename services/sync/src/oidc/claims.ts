import { say } from "#messages/accounts";
import { problemError, type Role, tokenRequest } from "#protocol";
import type { Principal } from "../access.ts";
import type { OidcSettings, ProviderSettings } from "./settings.ts";

const HIGHEST_FIRST: readonly Role[] = ["admin", "editor", "viewer"];
const LISTED_VALUES = 10;

export function principalOf(claims: object, settings: OidcSettings): Principal {
  const { userClaim = "sub", organizationClaim, roleClaim, roles, defaultRole } = settings;
  const roleClaims = roleClaim === undefined ? ["roles", "role"] : [roleClaim];
  for (const claim of [userClaim, ...roleClaims, organizationClaim]) if (claim) checkVerified(claims, claim);

  const user = userIn(claims, userClaim);
  const organization = organizationClaim === undefined ? undefined : nameIn(claims, organizationClaim);

  const values = roleClaims.flatMap((claim) => valuesIn(claims, claim));
  const holds = (wanted: string): boolean => includesGroup(values, wanted);
  const role = HIGHEST_FIRST.find((each) => (roles ? (roles[each] ?? []) : [each]).some(holds)) ?? defaultRole;
  const roleNote = overageIn(claims, roleClaims);
  if (role) return { user, role, organization, ...(roleNote && { roleNote }) };
  const lack = say("noRoleClaim", { claim: roleClaims[0] });
  throw problemError("forbidden", `${lack} ${roleNote ?? describe(values)}`);
}

/** Someone who signs in through the provider. */
export interface Person {
  readonly user: string;
  readonly groups: readonly unknown[];
  /** Why `groups` is not whole, if it is not. */
  readonly groupsNote?: string;
}

export function personOf(claims: object, settings: ProviderSettings): Person {
  const { userClaim = "sub", groupsClaim = "groups" } = settings;
  for (const claim of [userClaim, groupsClaim]) checkVerified(claims, claim);
  return {
    user: userIn(claims, userClaim),
    groups: valuesIn(claims, groupsClaim),
    groupsNote: overageIn(claims, [groupsClaim]),
  };
}

export function hasClaimsOfPerson(claims: object, settings: ProviderSettings): boolean {
  const { userClaim = "sub", groupsClaim = "groups" } = settings;
  return [userClaim, groupsClaim].every((claim) => claimAt(claims, claim) !== undefined);
}

/** Keycloak writes a group as its path. Only the leading slash may be left out: anyone's subgroup can have any name. */
export function includesGroup(values: readonly unknown[], wanted: string): boolean {
  return values.includes(wanted) || values.includes(`/${wanted}`);
}

function userIn(claims: object, claim: string): string {
  const user = nameIn(claims, claim);
  if (user === undefined) throw problemError("unauthorized", say("noUserClaim", { claim }));
  return user;
}

/** Many providers let a user type any address, and copy it into other claims, such as `preferred_username`. */
function checkVerified(claims: object, claim: string): void {
  const isDenied = (flag: string): boolean => /^(false|0)$/i.test(String(claimAt(claims, flag)));
  const folded = (name: string): string[] => valuesIn(claims, name).map((value) => String(value).toLowerCase());
  const values = folded(claim);
  const readsAddress = [...folded("email"), ...folded("emails")].some((address) => values.includes(address));
  // `xms_edov` is Entra's word on whether the owner of the address's domain vouches for it.
  const flags = [`${claim}_verified`, ...(readsAddress ? ["email_verified", "xms_edov"] : [])];
  const flag = values.length > 0 ? flags.find(isDenied) : undefined;
  if (flag === undefined) return;
  throw problemError("unauthorized", say("unverified", { claim, flag }));
}

/** Entra leaves out the groups of a user who has too many, and marks that it did. */
function overageIn(claims: object, roleClaims: readonly string[]): string | undefined {
  const isLeftOut = (claim: string): boolean =>
    claimAt(claims, `_claim_names.${claim}`) !== undefined || (claim === "groups" && !!claimAt(claims, "hasgroups"));
  const claim = roleClaims.find(isLeftOut);
  return claim && say("overage", { claim });
}

function describe(values: readonly unknown[]): string {
  if (values.length === 0) return say("claimEmpty");
  const more = values.length > LISTED_VALUES ? say("andMore", { n: values.length - LISTED_VALUES }) : "";
  return say("claimHolds", { values: JSON.stringify(values.slice(0, LISTED_VALUES)).slice(1, -1), More: more });
}

/** Held to the rules for our own tokens, since it goes into owner histories. Of several, the first. */
function nameIn(claims: object, claim: string): string | undefined {
  const [value] = valuesIn(claims, claim);
  if (value === undefined) return undefined;
  const { data, error } = tokenRequest.shape.user.safeParse(Number.isSafeInteger(value) ? String(value) : value);
  if (error) throw problemError("unauthorized", say("claimNotName", { claim, Cause: error.issues[0].message }));
  return data;
}

/** One value, a list, or names with their particulars, as in Keycloak's `"organization": {"firm": {"id": …}}`. */
function valuesIn(claims: object, claim: string): unknown[] {
  const isObject = (value: unknown): value is object => typeof value === "object" && value !== null;
  return [claimAt(claims, claim)]
    .flat()
    .flatMap((value) => (isObject(value) && Object.values(value).every(isObject) ? Object.keys(value) : [value]))
    .filter((value) => value !== undefined && value !== null && value !== "");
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
