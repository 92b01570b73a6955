import { effect, signal } from "@preact/signals";
import type { KeptEdit } from "#client";
import { ProblemError } from "#protocol";
import { leftEdits } from "../app/left-edits.ts";
import { type Session, session } from "../app/session.ts";
import { tokenRefused } from "../app/sign-in.ts";
import { t } from "../app/texts.ts";
import { wordsFor } from "../inspector/fields/values.ts";
import { outboxOf } from "../offline/open-client.ts";
import type { Workspace } from "../workspace/workspace.ts";

type Edit = Pick<KeptEdit["edit"], "ops" | "takesBack">;

function wordsOf({ ops, takesBack }: Edit, { outline }: Workspace): string {
  const op = ops.at(0);
  if (takesBack || !op) return t("takingBack");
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
  const givenBack = signal<readonly Edit[]>([]);
  const report = (): void => {
    const [waiting, unsaved, durable] = [outbox.waiting.value, outbox.unsaved.value, outbox.durable.value];
    const lost = durable ? [] : [...unsaved.map(({ edit }) => edit), ...givenBack.value];
    const left = {
      waiting: durable ? waiting : 0,
      unsaved: durable ? unsaved.length : 0,
      lost: [...new Set(lost.map((edit) => wordsOf(edit, workspace)))],
    };
    if (session.peek()) return;
    if (left.waiting + left.unsaved + left.lost.length > 0) leftEdits.value = { user, model, ...left };
    // A project's page has several models open, and one with nothing left must not silence another.
    else if (leftEdits.peek()?.model === model) leftEdits.value = undefined;
  };
  client.on("refused", ({ edit }) => {
    if (client.state === "closed") givenBack.value = [...givenBack.peek(), edit];
  });
  client.on("state", (state, reason) => {
    if (state !== "closed") return;
    if (reason?.code === "unauthorized") tokenRefused(token, new ProblemError(reason));
    // It goes on, since a field hands in what was being typed only as it leaves the page.
    effect(report);
  });
}
