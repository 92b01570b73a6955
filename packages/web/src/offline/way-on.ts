import type { Client } from "#client";
import { session } from "../app/session.ts";
import { outboxOf } from "./open-client.ts";
import { deletionOf, type UnsavedEdit } from "./unsaved-edit.ts";

export interface WayOn {
  readonly kind: "retry" | "overwrite" | "acceptErrors" | "cascade";
  take(): void;
}

/** How an unsaved edit can still be saved. Undefined if it cannot be sent as it is. */
export function wayOn(client: Client, unsaved: UnsavedEdit): WayOn | undefined {
  const outbox = outboxOf(client);
  const { code, edit, findings } = unsaved;
  const reverts = edit.takesBack !== undefined && !edit.typing;
  if (code === "bad-request" || code === "too-large" || code === "nothing-to-revert") return undefined;
  if (reverts && code === "invalid") {
    if (session.peek()?.role === "member" && client.role !== "admin") return undefined;
    return { kind: "acceptErrors", take: () => outbox.retry(unsaved, { acceptErrors: true }) };
  }
  if (!reverts && code === "conflict" && !deletionOf(unsaved)) {
    return { kind: "overwrite", take: () => outbox.retry(unsaved, { overwrite: true }) };
  }
  if (findings.some(({ rule }) => rule === "Op.NotEmpty")) {
    const ops = edit.ops.map((op) => (op.op === "delete" ? { ...op, cascade: true } : op));
    return { kind: "cascade", take: () => outbox.retry(unsaved, {}, [{ ...edit, ops }]) };
  }
  return { kind: "retry", take: () => outbox.retry(unsaved) };
}
