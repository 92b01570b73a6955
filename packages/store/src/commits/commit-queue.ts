import { say } from "#messages/models";

/** The commit was not decided, because an earlier one of its queue was refused. */
export class SkippedError extends Error {
  override readonly name = "SkippedError";

  constructor() {
    super(say("earlierRefused"));
  }
}

/** One round of a client's commits. Each may build on those before it, so after a refusal the rest are skipped. */
export class CommitQueue {
  private joined = 0;
  private lastAllowed = Infinity;

  get halted(): boolean {
    return this.lastAllowed !== Infinity;
  }

  /** For a refusal outside the store, such as a rate limit: commits already submitted go on, later ones are skipped. */
  halt(): void {
    this.haltAfter(this.joined);
  }

  /** Gives a commit its place. */
  join(): number {
    return ++this.joined;
  }

  haltAfter(place: number): void {
    this.lastAllowed = Math.min(this.lastAllowed, place);
  }

  skips(place: number): boolean {
    return place > this.lastAllowed;
  }
}
