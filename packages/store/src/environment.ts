import type { Log } from "#log";

/** The part of pino that is used. */
export interface Logger {
  info(fields: object, message: string): void;
  warn(fields: object, message: string): void;
  error(fields: object, message: string): void;
}

/** All that the store takes from outside, so that a seed replays a run. */
export interface Environment {
  readonly log: Log;
  readonly clock: () => Date;
  readonly random: (bytes: number) => Uint8Array;
  readonly logger?: Logger;
}

export function newId({ random }: Environment): string {
  return Buffer.from(random(16)).toString("hex");
}
