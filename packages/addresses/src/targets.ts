import { isIP } from "node:net";
import { say } from "#messages/webhooks";
import { type AddressPolicy, plainHost, whyRefused } from "./policy.ts";
import type { Resolver } from "./resolver.ts";

const REMEDY = say("remedy");

/** What can be told from the URL alone. A name is judged by `reachableAddresses`, at each connection. */
export function whyUrlRefused(text: string, policy: AddressPolicy): string | undefined {
  if (!URL.canParse(text)) return say("notUrl");
  // The parser has turned every spelling of an address, such as 0x7f.1 or 2130706433, into the usual one.
  const { protocol, hostname, username, password } = new URL(text);
  if (protocol !== "http:" && protocol !== "https:") return say("notHttp", { protocol });
  if (!isDecodable(`${username}:${password}`)) return say("barePercent");
  const host = plainHost(hostname);
  const refusal = (address: string): string | undefined => whyRefused(address, policy, host);
  if (isIP(host)) return refusal(host) && `${refusal(host)}. ${REMEDY}`;
  // RFC 6761 keeps these names for loopback.
  const isLocal = /(^|\.)localhost$/.test(host) && refusal("127.0.0.1") && refusal("::1");
  return isLocal ? say("loopbackName", { host, Remedy: REMEDY }) : undefined;
}

/** The addresses of `host` that may be connected to. Connect to these, and never resolve the name again. */
export async function reachableAddresses(host: string, policy: AddressPolicy, resolve: Resolver): Promise<string[]> {
  const addresses = await resolve(host);
  const allowed = addresses.filter((address) => !whyRefused(address, policy, host));
  if (allowed.length > 0) return allowed;
  if (addresses.length === 0) throw new Error(say("noAddress", { host }));
  throw new Error(say("hostRefused", { host, Cause: whyRefused(addresses[0], policy, host), Remedy: REMEDY }));
}

function isDecodable(text: string): boolean {
  try {
    decodeURIComponent(text);
    return true;
  } catch {
    return false;
  }
}
