export { hashOf } from "./hash.ts";
export { openLevelLog } from "./level/level-log.ts";
export { type Entry, type Log, LostRaceError, NoStreamError, type Repair, UnknownOutcomeError } from "./log.ts";
export { connectNats, type Nats, type NatsSettings } from "./nats/nats-connection.ts";
export { openNatsLog } from "./nats/nats-log.ts";
