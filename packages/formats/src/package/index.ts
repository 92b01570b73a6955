export { approvalHash, milestoneHash } from "./approval-chain.ts";
export type { BimHeader, FileType } from "./header.ts";
export type { PackageOrigin } from "./manifest.ts";
export { type ExchangePackage, inPackage, type PackagedModel, readPackage } from "./read.ts";
export { type ModelToPack, type PackageToWrite, writePackage } from "./write.ts";
