export { ADMIN_USER } from "./authenticate.ts";
export { DEFAULT_LIMITS, type Limits } from "./limits.ts";
export type { OidcSettings, ProviderSettings } from "./oidc/settings.ts";
export { type RunningSync, type SyncOptions, startSync, urlOf } from "./start.ts";
