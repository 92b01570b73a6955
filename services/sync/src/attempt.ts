import { z } from "zod";
import type { AuditAct } from "#store";

const OPS_LOOKED_AT = 100;
const text = z.string().optional().catch(undefined);
const outline = z.object({ id: text, message: text, ops: z.unknown().optional() }).catch({});
const target = z.object({ id: text }).catch({});

/** What the audit record keeps of a refused commit, which may be malformed. */
export function attemptOf(commit: unknown): Pick<AuditAct, "commitId" | "message" | "entities"> {
  const { id, message, ops } = outline.parse(commit);
  const first: unknown[] = Array.isArray(ops) ? ops.slice(0, OPS_LOOKED_AT) : [];
  const keys = new Set(first.flatMap((op) => target.parse(op).id ?? []));
  return { commitId: id, message, entities: keys.size > 0 ? [...keys] : undefined };
}
