import { Rights, type TeamMember } from "#access";
import type { Author } from "#model";
import type { Catalog } from "../catalog/catalog.ts";
import type { MemberEntry } from "../catalog/control-record.ts";

/** As the catalog has them now. Undefined for an author whose token's role alone decides. */
export function rightsOf(catalog: Catalog, model: string, { user, asMember }: Author): Rights | undefined {
  if (!asMember) return undefined;
  const project = catalog.findModelById(model)?.project;
  const member = catalog.members.find(project, user);
  if (!project || !member) return new Rights({ user, isManager: false, grants: [] }, () => []);
  const onModel = (each: MemberEntry): TeamMember => ({
    user: each.user,
    isManager: each.role === "manager",
    grants: catalog.members.grantsOf(project, each)?.filter(({ models }) => !models || models.includes(model)),
  });
  return new Rights(onModel(member), () => catalog.members.list(project).map(onModel));
}
