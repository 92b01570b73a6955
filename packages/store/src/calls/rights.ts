import { Rights } from "#access";
import type { Author } from "#model";
import type { RightsList } from "#protocol";
import type { Target } from "./target.ts";

/** `mayEdit` is what the role of someone who is no member says. */
export function entityRights({ model }: Target, keys: readonly string[], author: Author, mayEdit: boolean): RightsList {
  const byRole = { user: author.user, isManager: false, grants: mayEdit ? undefined : [] };
  const granted = model.rightsOf(author) ?? new Rights(byRole, () => []);
  const rights = granted.needsReview(model.state) ? granted.withoutReview() : granted;
  return { revision: model.state.revision, entities: rights.onEntities(model.state.currentGraph, keys) };
}
