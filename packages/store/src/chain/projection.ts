import type { z } from "zod";
import type { Kinded } from "./entry.ts";

/** Those of the records `R` that have one of the kinds `K`. */
export type RecordOf<R extends Kinded, K extends readonly R["kind"][]> = R & { readonly kind: K[number] };

/** What some kinds of record on a stream add up to. `S` is its state as JSON. */
export interface Projection<R extends Kinded, S = unknown> {
  /** The kinds that `apply` is given. */
  readonly kinds: readonly R["kind"][];
  /** To be raised with every change to `kinds`, `apply` or `schema`, so that older snapshots are left unused. */
  readonly version: number;
  readonly schema: z.ZodType<S>;

  /** The result depends on the records alone, never on a clock or on another projection. */
  apply(record: R): void;
  snapshot(): S;
  /** Called at most once, before any record. It stands for records that listeners are then not told of. */
  restore(state: S): void;
}
