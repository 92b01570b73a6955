export { openLevelLog } from "./level-log.ts";
export { type Entry, type Log, LostRaceError, NoStreamError, UnknownOutcomeError } from "./log.ts";
