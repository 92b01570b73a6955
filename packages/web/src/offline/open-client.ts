import type { Client } from "#client";
import { trackClient } from "../activity/client-activity.ts";
import { tokenForClient } from "../provider/session.ts";
import { openEditDatabase } from "./edit-database.ts";
import { Outbox } from "./outbox.ts";

const outboxes = new WeakMap<Client, Outbox>();

/** Connects with a client whose pending edits outlast the tab. */
export async function openClient(
  { server, token }: { server: string; token: string },
  model: string,
  branch?: string,
): Promise<Client> {
  // Without a database the editor still works, and says that edits are not stored.
  const database = await openEditDatabase().catch(() => undefined);
  const outbox = new Outbox(database, {
    server,
    token: tokenForClient(token),
    model,
    branch,
    application: "ifcsync editor",
  });
  const client = await outbox.open();
  outboxes.set(client, outbox);
  trackClient(client);
  return client;
}

export function outboxOf(client: Client): Outbox {
  const outbox = outboxes.get(client);
  if (!outbox) throw new Error("The client is not one of openClient");
  return outbox;
}
