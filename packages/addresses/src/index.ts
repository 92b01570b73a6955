export { type AddressPolicy, addressPolicy, PUBLIC_ONLY, whyRefused } from "./policy.ts";
export { type Resolver, systemResolver } from "./resolver.ts";
export { reachableAddresses, whyUrlRefused } from "./targets.ts";
