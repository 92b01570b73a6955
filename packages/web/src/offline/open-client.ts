import { type Client, connect } from "#client";

export function openClient(session: { server: string; token: string; user: string }, model: string): Promise<Client> {
  return connect({ server: session.server, token: session.token, model, application: "ifcsync editor" });
}
