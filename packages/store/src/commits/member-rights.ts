import { Rights, type TeamMember } from "#access";
import type { Author } from "#model";
import type { Grant } from "#protocol";
import type { Catalog } from "../catalog/catalog.ts";
import type { MemberEntry } from "../catalog/control-record.ts";

/** As the catalog has them now. Undefined for an author whose token's role alone decides. */
export function rightsOf(
  catalog: Catalog,
  model: string,
  { user, asMember }: Author,
  branch?: string,
): Rights | undefined {
  if (!asMember) return undefined;
  const project = catalog.findModelById(model)?.project;
  const member = catalog.members.find(project, user);
  if (!project || !member) return new Rights({ user, isManager: false, grants: [] }, () => []);
  const holds = ({ models }: Grant): boolean => !models || models.includes(model);
  const onModel = (each: MemberEntry): TeamMember => {
    const isManager = each.role === "manager";
    const grants = catalog.members.grantsOf(project, each)?.filter(holds);
    // A manager's grants narrow nothing, and only say what needs no review.
    const given = (isManager ? each.write?.filter(holds) : grants) ?? [];
    const direct = branch === undefined ? given.filter((grant) => grant.direct) : undefined;
    return { user: each.user, isManager, grants, direct };
  };
  return new Rights(onModel(member), () => catalog.members.list(project).map(onModel));
}
