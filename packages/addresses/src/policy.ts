import ipaddr from "ipaddr.js";
import { say } from "#messages/webhooks";

type Address = ipaddr.IPv4 | ipaddr.IPv6;
type Range = [Address, number];

/** Where the server may connect on a user's word, besides public addresses. */
export interface AddressPolicy {
  readonly allowPrivate: boolean;
  readonly ranges: readonly Range[];
  /** Trusted whatever they resolve to. */
  readonly hosts: readonly string[];
}

const GLOBAL_UNICAST = ipaddr.IPv6.parseCIDR("2000::/3");
const NAT64 = ipaddr.IPv6.parseCIDR("64:ff9b::/96");
const HOST_NAME = /^([\w-]+\.)*(?!0x)[a-z_][\w-]*\.?$/i;
/** Ranges that are told as another. */
const KINDS: Record<string, string> = {
  uniqueLocal: "private",
  carrierGradeNat: "private",
};

/** Each of `allowed` is an address, a CIDR range or a host name. Throws on anything else. */
export function addressPolicy(allowPrivate = false, allowed: readonly string[] = []): AddressPolicy {
  return {
    allowPrivate,
    ranges: allowed.filter((entry) => !HOST_NAME.test(entry)).map(rangeOf),
    hosts: allowed.filter((entry) => HOST_NAME.test(entry)).map(plainHost),
  };
}

export const PUBLIC_ONLY = addressPolicy();

/** Undefined if `address`, which `host` resolved to, may be connected to. */
export function whyRefused(address: string, policy: AddressPolicy, host = address): string | undefined {
  if (!ipaddr.isValid(address)) return say("notAddress", { address });
  if (policy.allowPrivate || policy.hosts.includes(plainHost(host))) return undefined;
  const target = destinationOf(ipaddr.parse(address));
  if (policy.ranges.some((range) => within(target, range))) return undefined;
  const kind = target.range();
  if (kind === "unicast" && (target.kind() === "ipv4" || within(target, GLOBAL_UNICAST))) return undefined;
  return say("refusedAddress", { address, kind: KINDS[kind] ?? kind });
}

export function plainHost(host: string): string {
  return host.toLowerCase().replace(/^\[|[\].]$/g, "");
}

/** A mapped or NAT64 address reaches the IPv4 address in its last four bytes. */
function destinationOf(address: Address): Address {
  const carriesIpv4 = address.range() === "ipv4Mapped" || within(address, NAT64);
  return carriesIpv4 ? ipaddr.fromByteArray(address.toByteArray().slice(12)) : address;
}

function within(address: Address, range: Range): boolean {
  return address.kind() === range[0].kind() && address.match(range);
}

function rangeOf(entry: string): Range {
  const [text] = entry.split("/");
  const cidr = entry.includes("/") ? entry : `${entry}/${text.includes(":") ? 128 : 32}`;
  // The short and octal forms are refused: 10/8 would be read as 0.0.0.10/8.
  const spelledOut = text.includes(":") || ipaddr.IPv4.isValidFourPartDecimal(text);
  if (!spelledOut || !ipaddr.isValidCIDR(cidr)) {
    throw new Error(say("badAllowed", { entry }));
  }
  const [address, bits] = ipaddr.parseCIDR(cidr);
  const target = destinationOf(address);
  return target !== address && bits >= 96 ? [target, bits - 96] : [address, bits];
}
