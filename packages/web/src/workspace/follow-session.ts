import type { EditError } from "#client";
import { ProblemError } from "#protocol";
import { leftEdits } from "../app/left-edits.ts";
import { type Session, session } from "../app/session.ts";
import { tokenRefused } from "../app/sign-in.ts";
import { wordsFor } from "../inspector/values.ts";
import { outboxOf } from "../offline/open-client.ts";
import type { Workspace } from "./workspace.ts";

function wordsOf({ edit: { ops } }: EditError, { outline }: Workspace): string {
  const [op] = ops;
  const subject = "id" in op ? outline.get(op.id)?.name || op.id : op.type;
  const field = "pset" in op ? op.name : "attribute" in op ? [op.attribute].flat().join(" · ") : op.op;
  const more = ops.length > 1 ? ` (+${ops.length - 1})` : "";
  return `${subject}${more} · ${field}${"value" in op ? `: ${wordsFor(op.value)}` : ""}`;
}

/**
 * Ends the session when the server closes the socket on its token. However the session ends, the sign-in page is told
 * of the edits that had not landed. The listeners last as long as the client.
 */
export function followSession(workspace: Workspace, { token, user }: Session): void {
  const { client, model } = workspace;
  const outbox = outboxOf(client);
  let lost: readonly string[] = [];
  let stores = true;
  const report = (): void => {
    if (session.peek()) return;
    const stored = outbox.durable.peek() ? outbox.waiting.peek() : 0;
    leftEdits.value = stored > 0 || lost.length > 0 ? { user, model, stored, lost } : undefined;
  };
  client.on("refused", (error) => {
    if (client.state !== "closed" || (stores && outbox.durable.peek())) return;
    lost = [...lost, wordsOf(error, workspace)];
    report();
  });
  client.on("state", (state, reason) => {
    if (state !== "closed") return;
    // After the waiting edits have been handed back. What a field hands in as it leaves the page comes too late to store.
    queueMicrotask(() => {
      stores = false;
      if (reason?.code === "unauthorized") tokenRefused(token, new ProblemError(reason));
      report();
    });
  });
}
