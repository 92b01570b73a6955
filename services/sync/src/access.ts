import { say } from "#messages/accounts";
import { type MemberRole, problemError, type Role, type TokenRole } from "#protocol";
import { type Catalog, isSameProject } from "#store";

/** What a route can ask for. A `client` reads only published milestones. */
export type Rank = Role | "client";

/** Who a token speaks for. */
export interface Principal {
  readonly user: string;
  /** A `member` may do nothing until `principalIn` has placed them in a project. */
  readonly role: TokenRole | Rank;
  readonly organization?: string;
  /** The opaque id of the one model that the token reaches, which outlives a rename. */
  readonly model?: string;
  /** For a member: the one project in which `role` holds. */
  readonly project?: string;
  /** Absent for a JWT and for the admin token given at start, which cannot be revoked. */
  readonly tokenId?: string;
  /** A socket closes then. */
  readonly expires?: Date;
  /** Why the role may be lower than the user expects, as a sentence for a refusal. */
  readonly roleNote?: string;
}

/**
 * Rejects with the problem `unauthorized`, `forbidden` for a user without a role, or `unavailable`.
 * What a user granted to a BCF tool is `forbidden` too, unless the caller is open to such tools.
 */
export type Authenticate = (token: string, options?: { readonly forBcfTools?: boolean }) => Promise<Principal>;

interface Reachable {
  readonly id: string;
  readonly project?: string | null;
}

const RANK: Record<Principal["role"], number> = { member: -2, client: -1, viewer: 0, editor: 1, admin: 2 };

export const isMember = ({ role, project }: Principal): boolean => role === "member" || project !== undefined;

/** The role as a project calls it. */
export const memberRoleOf = (role: Rank): MemberRole => (role === "admin" ? "manager" : role);

/** A member with the role that they have in the project now, or undefined for an outsider. Anyone else as they are. */
export function principalIn(
  catalog: Catalog,
  principal: Principal,
  project: string | null | undefined,
): (Principal & { readonly role: Rank }) | undefined {
  if (principal.role !== "member" && principal.project === undefined) return { ...principal, role: principal.role };
  const member = catalog.members.find(project, principal.user);
  if (!member || !project) return undefined;
  const role = member.role === "manager" ? "admin" : member.role;
  return { ...principal, role, project, organization: member.organization };
}

/** Without a model, whether they reach the whole server. */
export function reaches(principal: Principal, model: Reachable | undefined): boolean {
  if (isMember(principal) && !isSameProject(model?.project, principal.project)) return false;
  return principal.model === undefined || principal.model === model?.id;
}

/**
 * Throws `forbidden` unless the principal has the role on the model. Without a model it asks about the whole server,
 * which neither a member nor a token bound to one model reaches. So call it before telling that a model is missing: such
 * a token then cannot learn which other names exist.
 */
export function authorize(principal: Principal, role: Rank, model?: Reachable): void {
  if (!reaches(principal, model)) {
    const bound = principal.model === undefined ? say("toProjects") : say("toModel");
    throw problemError("forbidden", say("bound", { Bound: bound }));
  }
  requireRole(principal, role);
}

export const hasRole = (principal: Principal | undefined, role: Rank): boolean =>
  principal !== undefined && RANK[principal.role] >= RANK[role];

export function requireRole(principal: Principal, role: Rank): void {
  if (hasRole(principal, role)) return;
  const lack =
    principal.project !== undefined && principal.role !== "member"
      ? say("needsMemberRole", { role: memberRoleOf(role), held: memberRoleOf(principal.role) })
      : say("needsTokenRole", { role, role2: principal.role });
  throw problemError("forbidden", principal.roleNote ? `${lack} ${principal.roleNote}` : lack);
}
