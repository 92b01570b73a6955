export type {
  AuditEvent,
  Blame,
  BlamedField,
  Change,
  Commit,
  Conflict,
  Entity,
  Finding,
  JsonValue,
  Op,
  Path,
  Peer,
  Problem,
} from "#protocol";
export { ProblemError } from "#protocol";
export { connect } from "./client.ts";
export { type Edit, EditError } from "./edit.ts";
export type { AuditFilter, LogFilter } from "./history.ts";
export type { Transport } from "./transport.ts";
export type { Client, ClientEvents, ConnectionState, ConnectOptions, EditOptions, Page, Query } from "./types.ts";
