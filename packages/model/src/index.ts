export { type Context, conclude, type Decision, type Terms } from "./commit/conclude.ts";
export { decide } from "./commit/decide.ts";
export { clientIdOf } from "./documents/layout.ts";
export { isGlobalId } from "./global-id.ts";
export type { Edge, Graph, MemberDelta, Touch, Transition } from "./graph.ts";
export type { EntityPage, EntityQuery } from "./reading/entity.ts";
export { type Author, type CommitResult, changesOf, type Echo, type Write } from "./record.ts";
export { CONTENT_PREFIX, Settings, type SettingWrites } from "./settings.ts";
export { ModelState, type SnapshotRow } from "./state.ts";
