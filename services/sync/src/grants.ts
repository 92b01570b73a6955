import { checkGrant } from "#access";
import { say } from "#messages/projects";
import { type Grant, type MemberRequest, problemError } from "#protocol";
import type { Catalog, MemberEntry, ServiceStore } from "#store";
import { modelIdIn } from "./project-models.ts";

/** Throws unless a request for a membership makes sense in the project. */
export function storedMember(
  store: ServiceStore,
  project: string,
  user: string,
  { role, organization, write }: MemberRequest,
): MemberEntry {
  const isDirectManager = role === "manager" && write?.every(({ direct }) => direct);
  if (role !== "editor" && write?.length && !isDirectManager) {
    const unless = role === "manager" ? say("unlessDirect") : "";
    throw problemError("bad-request", say("grantsForEditors", { role, Unless: unless }));
  }
  return { user, role, organization, write: write && storedGrants(store, project, write) };
}

/** With the models' ids, so that a grant follows a rename. A mistake in a query or a field is refused. */
export function storedGrants(store: ServiceStore, project: string, grants: readonly Grant[]): Grant[] {
  return grants.map((grant, at) => {
    checkGrant(grant, `body.write[${at}]`);
    const models = grant.models?.map((name) => modelIdIn(store.catalog, project, name, `body.write[${at}].models`));
    return { ...grant, models };
  });
}

/** Without the models that have left the project. */
export function shownGrants(catalog: Catalog, project: string, grants: readonly Grant[]): Grant[] {
  const names = new Map(catalog.modelsOf(project).map(({ id, name }) => [id, name]));
  return grants.map((grant) => ({ ...grant, models: grant.models?.flatMap((id) => names.get(id) ?? []) }));
}
