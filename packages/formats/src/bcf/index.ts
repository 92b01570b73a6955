export { mergeTopic } from "./merge.ts";
export { fewNotes, MAX_BCF_BYTES } from "./opened-archive.ts";
export { type ReadTopics, readBcfTopics } from "./read.ts";
export { type BcfComponent, type BcfReport, type BcfTopic, writeBcf } from "./report.ts";
export type { BcfVersion } from "./tags.ts";
export { type WrittenTopics, writeBcfTopics } from "./write.ts";
