import type { Role } from "#protocol";

/** A claim is named as it stands in the token, or by a path with dots into nested ones. */
export interface OidcSettings {
  /** Exactly as in `iss`. */
  readonly issuer: string;
  readonly audience: string;
  /** By default it is found by discovery. */
  readonly jwksUrl?: string;
  /** By default `sub`. */
  readonly userClaim?: string;
  readonly organizationClaim?: string;
  /** By default both `roles` and `role`. */
  readonly roleClaim?: string;
  /** The values of the role claim that give each role. By default the roles' own names. */
  readonly roles?: Readonly<Partial<Record<Role, readonly string[]>>>;
  /** For a user whom no value gives a role. Without it they have no access. */
  readonly defaultRole?: Role;
}

/** For signing in by the code flow. */
export interface ProviderSettings extends Pick<OidcSettings, "issuer" | "userClaim"> {
  readonly clientId: string;
  /** Without it the server is a public client. */
  readonly clientSecret?: string;
  /** Parted by spaces. By default `openid profile email offline_access`. */
  readonly scope?: string;
  /** By default `groups`. */
  readonly groupsClaim?: string;
  /** By default 30. */
  readonly sessionMinutes?: number;
}
