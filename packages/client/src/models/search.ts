import type { Entity } from "#protocol";

export interface Query {
  /** A class, with its subtypes. */
  readonly type?: string;
  readonly q?: string;
  /** A query, such as `IfcDoor, OverallWidth>900mm`. */
  readonly where?: string;
  /** The `next` of the page before. */
  readonly after?: string;
  readonly limit?: number;
}

export interface Page {
  readonly entities: Entity[];
  readonly next?: string;
}
