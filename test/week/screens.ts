import type { Client } from "#client";
import type { Member } from "./member.ts";
import { DUCTS } from "./site.ts";

export type Screen = Awaited<ReturnType<typeof readScreen>>;

/** A live client that keeps the ducts loaded all week. */
export async function openScreen(member: Member): Promise<Client> {
  const client = await member.socket("ducts");
  await Promise.all(DUCTS.map(({ key }) => client.load(key)));
  return client;
}

export async function readScreen(client: Client) {
  await client.settled();
  const rows = DUCTS.map(({ key }) => {
    const { Name, Tag } = client.get(key)?.attributes ?? {};
    return { key, Name, Tag };
  });
  return { user: client.user, revision: client.revision, rows };
}
