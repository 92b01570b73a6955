/** The values of the one cell that the two threads share, so that a line is never drawn into other output. */
export const HIDDEN = 0;
export const WANTED = 1;
export const DRAWING = 2;
export const DRAWN = 3;

export const ERASE_LINE = "\r\x1b[K";

export interface ProgressMessage {
  readonly text: string;
  /** When the work began, as `Date.now()` counts. */
  readonly since: number;
}
