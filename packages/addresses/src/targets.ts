import { isIP } from "node:net";
import { type AddressPolicy, plainHost, whyRefused } from "./policy.ts";
import type { Resolver } from "./resolver.ts";

const REMEDY = "The server allows it only with --allow-private-webhooks or --allow-webhooks-to.";

/** What can be told from the URL alone. A name is judged by `reachableAddresses`, at each connection. */
export function whyUrlRefused(text: string, policy: AddressPolicy): string | undefined {
  if (!URL.canParse(text)) return "It is not a URL.";
  // The parser has turned every spelling of an address, such as 0x7f.1 or 2130706433, into the usual one.
  const { protocol, hostname, username, password } = new URL(text);
  if (protocol !== "http:" && protocol !== "https:") return `It must be http or https, and not ${protocol}`;
  if (!isDecodable(`${username}:${password}`)) return "A % in its user name or password must be written as %25.";
  const host = plainHost(hostname);
  const refusal = (address: string): string | undefined => whyRefused(address, policy, host);
  if (isIP(host)) return refusal(host) && `${refusal(host)}. ${REMEDY}`;
  // RFC 6761 keeps these names for loopback.
  const isLocal = /(^|\.)localhost$/.test(host) && refusal("127.0.0.1") && refusal("::1");
  return isLocal ? `${host} is a loopback name. ${REMEDY}` : undefined;
}

/** The addresses of `host` that may be connected to. Connect to these, and never resolve the name again. */
export async function reachableAddresses(host: string, policy: AddressPolicy, resolve: Resolver): Promise<string[]> {
  const addresses = await resolve(host);
  const allowed = addresses.filter((address) => !whyRefused(address, policy, host));
  if (allowed.length > 0) return allowed;
  if (addresses.length === 0) throw new Error(`${host} has no address.`);
  throw new Error(`${host} is refused: ${whyRefused(addresses[0], policy, host)}. ${REMEDY}`);
}

function isDecodable(text: string): boolean {
  try {
    decodeURIComponent(text);
    return true;
  } catch {
    return false;
  }
}
