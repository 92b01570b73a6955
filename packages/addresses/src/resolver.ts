import { lookup } from "node:dns/promises";

export type Resolver = (host: string) => Promise<string[]>;

const SLOW_MS = 1000;

/**
 * Node runs two of the system's lookups at a time and cannot cancel one. So those who ask for a name share its lookup,
 * and names that were slow the last time take turns, which leaves one place to all the others.
 */
export function rationed(resolve: Resolver): Resolver {
  const running = new Map<string, Promise<string[]>>();
  const slow = new Set<string>();
  let turn: Promise<unknown> = Promise.resolve();

  async function timed(host: string): Promise<string[]> {
    const start = performance.now();
    try {
      return await resolve(host);
    } finally {
      if (performance.now() - start >= SLOW_MS) slow.add(host);
      else slow.delete(host);
    }
  }

  function begin(host: string): Promise<string[]> {
    if (!slow.has(host)) return timed(host);
    const addresses = turn.then(() => timed(host));
    turn = addresses.catch(() => undefined);
    return addresses;
  }

  return (host) => {
    const addresses = running.get(host) ?? begin(host).finally(() => running.delete(host));
    running.set(host, addresses);
    return addresses;
  };
}

export const systemResolver = rationed(async (host) =>
  (await lookup(host, { all: true })).map(({ address }) => address),
);
