export { type AddressPolicy, addressPolicy, PUBLIC_ONLY, whyRefused } from "./policy.ts";
export { type Resolver, reachableAddresses, systemResolver, whyUrlRefused } from "./targets.ts";
