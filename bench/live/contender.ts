import type { Crowd } from "./crowd.ts";

/** A server in a process of its own, which holds one model. */
export interface Contender {
  readonly label: string;
  /** Connects so many clients, each following all of the entities. */
  gather(clients: number, keys: readonly string[]): Promise<Crowd>;
  /** The arguments of joiner.ts, to get ready to edit that entity. */
  joining(key: string): string[];
  stop(): Promise<void>;
}
