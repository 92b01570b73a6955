export { type BcfComponent, type BcfReport, type BcfTopic, writeBcf } from "./report.ts";
