import { type Signal, signal } from "@preact/signals";

/** What had not landed in the model that was open when the session ended. The sign-in page tells of it. */
export interface LeftEdits {
  readonly user: string;
  readonly model: string;
  /** How many edits the browser keeps, to send when that user opens the model again. */
  readonly waiting: number;
  /** How many it keeps in the list of edits that were not saved. */
  readonly unsaved: number;
  /** In words, those that it does not keep. */
  readonly lost: readonly string[];
}

export const leftEdits: Signal<LeftEdits | undefined> = signal();
