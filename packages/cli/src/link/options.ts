import type { RemoteOptions } from "../remote/remote.ts";

/** What a person says about one save. */
export interface Decisions {
  readonly base?: string;
  readonly prefer?: "server" | "file";
  readonly acceptErrors?: boolean;
  readonly allowMassDelete?: boolean;
}

export interface LinkOptions extends RemoteOptions, Decisions {
  readonly pull?: boolean;
  readonly once?: boolean;
  readonly source?: string;
  readonly propose?: string;
  readonly match?: boolean;
  readonly settle: number;
  readonly message?: string;
  readonly encoding?: string;
}
