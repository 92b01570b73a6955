import { problemError, type Role } from "#protocol";

/** Who a token speaks for. */
export interface Principal {
  readonly user: string;
  readonly role: Role;
  readonly organization?: string;
  /** The opaque id of the one model that the token reaches, which outlives a rename. */
  readonly model?: string;
  /** Absent for a JWT and for the admin token given at start, which cannot be revoked. */
  readonly tokenId?: string;
  /** Of a JWT. A socket closes then. */
  readonly expires?: Date;
  /** Why the role may be lower than the user expects, as a sentence for a refusal. */
  readonly roleNote?: string;
}

/** Rejects with the problem `unauthorized`, `forbidden` for a user without a role, or `unavailable`. */
export type Authenticate = (token: string) => Promise<Principal>;

const RANK: Record<Role, number> = { viewer: 0, editor: 1, admin: 2 };

export function reaches(principal: Principal, model: { readonly id: string } | undefined): boolean {
  return principal.model === undefined || principal.model === model?.id;
}

/**
 * Throws `forbidden` unless the principal has the role on the model. Without a model it asks about the whole server,
 * which a token bound to one model never reaches. So call it before telling that a model is missing: such a token
 * then cannot learn which other names exist.
 */
export function authorize(principal: Principal, role: Role, model?: { readonly id: string }): void {
  if (!reaches(principal, model)) {
    throw problemError("forbidden", "This token is bound to one model, and reaches nothing else.");
  }
  requireRole(principal, role);
}

export function requireRole(principal: Principal, role: Role): void {
  if (RANK[principal.role] < RANK[role]) {
    const lack = `This needs the role ${role}, and the token has the role ${principal.role}.`;
    throw problemError("forbidden", principal.roleNote ? `${lack} ${principal.roleNote}` : lack);
  }
}
