import type { Client } from "#client";

export type Step = "undo" | "redo";

/** For each client's steps that belong with those of others: the number of the last among them. */
const joined = new WeakMap<Client, Map<number, number>>();

function rankOf(client: Client, step: Step): number {
  const own = client.nextSteps[step] ?? 0;
  return joined.get(client)?.get(own) ?? own;
}

/** Makes one step of what these clients have just done, each in its own model. */
export function joinSteps(clients: readonly Client[], step: Step): void {
  if (clients.length < 2) return;
  const last = Math.max(...clients.map(({ nextSteps }) => nextSteps[step] ?? 0));
  for (const client of clients) {
    const own = client.nextSteps[step];
    if (own !== undefined) joined.set(client, (joined.get(client) ?? new Map()).set(own, last));
  }
}

/** The clients that have a part in the latest step. */
export function nextToTake(clients: readonly Client[], step: Step): Client[] {
  const latest = Math.max(...clients.map((client) => rankOf(client, step)));
  return clients.filter((client) => rankOf(client, step) === latest);
}
