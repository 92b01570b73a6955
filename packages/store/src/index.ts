export { Catalog, type CatalogEvent, type ModelPatch, type TokenGrant } from "./catalog.ts";
export { CommitQueue, SkippedError } from "./commit-queue.ts";
export type { ModelEntry, Role, TokenEntry } from "./control-record.ts";
export type { Logger } from "./environment.ts";
export type { ImportRequest } from "./imports.ts";
export { LiveModel } from "./live-model.ts";
export type { Landed, Submission } from "./model-record.ts";
export { MAX_NAME_LENGTH } from "./names.ts";
export { Store, type StoreOptions } from "./store.ts";
