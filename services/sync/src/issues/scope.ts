import type { IssueScope, ServiceStore } from "#store";
import { hasRole, type Principal } from "../access.ts";

/** `principal` has their role in the project, which is at least that of a viewer. */
export function issueScope(store: ServiceStore, project: string, principal: Principal): IssueScope {
  const role = hasRole(principal, "admin") ? "manager" : hasRole(principal, "editor") ? "editor" : "viewer";
  return { store, project, actor: { user: principal.user, role } };
}
