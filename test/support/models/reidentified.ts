import { createHash } from "node:crypto";
import { newGlobalId } from "../../../packages/model/src/global-id.ts";
import { opened } from "../merging.ts";

/** The GlobalId that `rewritten` gives to an instance. */
export const globalIdFor = (id: number) => newGlobalId(() => createHash("md5").update(String(id)).digest());

/** The same file under the same instance numbers: with another GlobalId on every entity, or with no Tags, or both. */
export function rewritten(file: string | Uint8Array, { globalIds = false, withoutTags = false }) {
  const state = opened(file);
  const { edits } = state;
  for (const id of [...edits.idsOf(state.schema.findClass("IfcRoot"))]) {
    const tag = edits.classOf(id).attribute("Tag");
    if (globalIds) edits.set(id, 0, globalIdFor(id));
    if (withoutTags && tag) edits.set(id, tag.index, null);
  }
  return Buffer.concat(state.export());
}
