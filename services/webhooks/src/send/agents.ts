import { Agent as HttpAgent } from "node:http";
import { Agent as HttpsAgent } from "node:https";
import { isIP, type LookupFunction } from "node:net";
import { type AddressPolicy, type Resolver, reachableAddresses } from "#addresses";

/** Below the five seconds after which many servers close an idle connection, so that no request meets the closing. */
const IDLE_MS = 2000;

const pools = new WeakMap<AddressPolicy, { http: HttpAgent; https: HttpsAgent }>();

/** A connection is kept only for the policy that let it be made. */
export function agentFor(policy: AddressPolicy, url: URL): HttpAgent {
  const options = { keepAlive: true, timeout: IDLE_MS };
  const agents = pools.get(policy) ?? { http: new HttpAgent(options), https: new HttpsAgent(options) };
  pools.set(policy, agents);
  return url.protocol === "https:" ? agents.https : agents.http;
}

/** The socket connects to what this returns, so a name cannot change its address between check and use. */
export function guardedLookup(policy: AddressPolicy, resolve: Resolver): LookupFunction {
  return (host, { all }, done) => {
    reachableAddresses(host, policy, resolve).then(
      (addresses) => {
        const found = addresses.map((address) => ({ address, family: isIP(address) }));
        if (all) done(null, found);
        else done(null, found[0].address, found[0].family);
      },
      (error: Error) => done(error, []),
    );
  };
}
