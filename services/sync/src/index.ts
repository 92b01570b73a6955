export { ADMIN_USER } from "./authenticate.ts";
export { DEFAULT_LIMITS, type Limits } from "./limits.ts";
export { type RunningSync, type SyncOptions, startSync } from "./start.ts";
