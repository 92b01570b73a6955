import type { Op } from "#protocol";
import { changeMembers, setAttribute } from "./attributes.ts";
import { createEntity, reclassify } from "./classes.ts";
import { classify } from "./classification.ts";
import { deleteEntity } from "./deletion.ts";
import type { Draft } from "./draft.ts";
import { keepingElevations } from "./elevations.ts";
import { containWithHosted, moveWithHosted } from "./hosting.ts";
import { removeProperty, setProperty } from "./properties.ts";
import { assign, contain } from "./relating.ts";

/** Carries out one op on the draft. */
export function expand(draft: Draft, op: Exclude<Op, { op: "lock" | "unlock" }>): void {
  const id = op.op === "create" ? createEntity(draft, op.type, op.globalId, op.attributes ?? {}) : draft.find(op.id);
  draft.named.add(id);
  const stated =
    op.op === "set" ? [String([op.attribute].flat()[0])] : Object.keys(("attributes" in op && op.attributes) || {});
  for (const name of stated) draft.stated.set(id, (draft.stated.get(id) ?? new Set<string>()).add(name));
  switch (op.op) {
    case "create":
      if (op.container !== undefined) contain(draft, id, draft.find(op.container));
      break;
    case "set":
      setAttribute(draft, id, op, op.value);
      break;
    case "add":
    case "remove":
      changeMembers(draft, id, op, op.op, op.values);
      break;
    case "setProperty":
      setProperty(draft, id, op, op.value);
      break;
    case "removeProperty":
      removeProperty(draft, id, op);
      break;
    case "delete":
      deleteEntity(draft, id, op.cascade === true);
      break;
    case "contain":
      keepingElevations(draft, [id], () => containWithHosted(draft, id, draft.find(op.container)));
      break;
    case "move": {
      const ids = [id, ...(op.with ?? []).map((key) => draft.find(key))];
      for (const each of ids) draft.named.add(each);
      keepingElevations(draft, ids, () => moveWithHosted(draft, ids, op.by));
      break;
    }
    case "assign":
      assign(draft, id, op);
      break;
    case "classify":
      classify(draft, id, op);
      break;
    case "reclassify":
      reclassify(draft, id, op.type, op.attributes ?? {});
      break;
    default:
      op satisfies never;
  }
}
