export * from "./acts.ts";
export * from "./issues.ts";
export * from "./mentions.ts";
export { filesNamedBy } from "./named-files.ts";
export * from "./picture-type.ts";
export * from "./records.ts";
export * from "./rights.ts";
export { type IssueFilter, isOpen } from "./terms.ts";
export * from "./topic.ts";
