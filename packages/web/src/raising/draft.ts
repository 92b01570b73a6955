import { type Signal, signal } from "@preact/signals";
import type { IssueElement, IssueFinding, IssueRequest } from "#protocol";

/** One thing that could be an issue of its own: an element, a finding or a clash. */
export interface Subject {
  readonly title: string;
  readonly description?: string;
  readonly elements: readonly IssueElement[];
  readonly finding?: IssueFinding;
  readonly clash?: string;
  /** Subjects of one group, such as a rule or a storey, can share an issue. */
  readonly group?: string;
}

/** What the user is about to raise one issue or many about. */
export interface Draft extends Pick<IssueRequest, "change"> {
  readonly title?: string;
  readonly subjects: readonly Subject[];
  /** The 3D view shows the subjects, so the issue keeps that view. Otherwise the server frames them. */
  readonly isInView?: boolean;
}

export const draft: Signal<Draft | undefined> = signal();

/** Whether the page has a project to raise issues in, and the dialog that takes a draft. */
export const canRaise: Signal<boolean> = signal(false);
