/** One thing that a recovery found, and what it did about it. */
export interface RecoveryStep {
  /**
   * `mended`: nothing is lost. `cut`: what was lost is given up, and the rest is served. `refused`: it would be cut
   * if loss were accepted. `damaged`: it needs something that the log does not have. `unused`: a copy that was not needed.
   */
  readonly outcome: "mended" | "cut" | "refused" | "damaged" | "unused";
  /** The model's name, unless it is about the whole log. */
  readonly model?: string;
  readonly detail: string;
}
