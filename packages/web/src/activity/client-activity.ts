import type { Client, PendingAction } from "#client";
import { Activity, type ActivityKind, track } from "./activities.ts";

/** Makes the client's pending actions, and the requests that the editor makes through it, count as activities. */
export function trackClient(client: Client): void {
  client.log = tracked("history", client.log);
  client.logContext = tracked("history", client.logContext);
  client.revisionNames = tracked("history", client.revisionNames);
  client.nameRevision = tracked("edit", client.nameRevision);
  client.attachments = tracked("server", client.attachments);
  client.removeAttachment = tracked("delete", client.removeAttachment);
  client.export = tracked("geometry", client.export);

  let current: { readonly id: string; readonly activity: Activity } | undefined;
  const follow = (): void => {
    // Offline nothing is being done, and the connection's status tells what waits.
    const first = client.state === "online" ? client.actions.at(0) : undefined;
    if (first?.id === current?.id) return;
    current?.activity.end();
    current = first && { id: first.id, activity: new Activity(kindOfAction(first)) };
  };
  client.on("actions", follow);
  client.on("state", follow);
}

function tracked<Inputs extends unknown[], Result>(
  kind: ActivityKind,
  call: (...inputs: Inputs) => Promise<Result>,
): (...inputs: Inputs) => Promise<Result> {
  return (...inputs) => track(kind, () => call(...inputs));
}

function kindOfAction({ kind, ops }: PendingAction): ActivityKind {
  return kind === "edit" && ops.some(({ op }) => op === "delete") ? "delete" : kind;
}
