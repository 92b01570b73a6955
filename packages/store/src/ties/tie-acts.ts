import { changingActs, type IssueAct, type IssueCause, isOpen, type StoredIssue } from "#issues";
import { type IssueElement, OPEN, RESOLVED } from "#protocol";
import type { Revisions } from "./followed-record.ts";

/** What ended an issue's findings and clashes, or brought one back. An offset has no commit. */
export interface TieCause {
  readonly time: string;
  readonly user: string | null;
  readonly commit?: IssueCause;
  /** As when a clash test is narrowed. */
  readonly fixesNothing?: boolean;
}

/** The last of an issue's findings and clashes has ended, or one has returned. */
export interface TieChange {
  readonly ended: boolean;
  readonly revisions: Revisions;
  /** Absent if they had ended before the issue was raised. */
  readonly cause?: TieCause;
}

export function tieActs(issue: StoredIssue, { ended, revisions, cause }: TieChange): IssueAct[] {
  const ties = { ended, revisions };
  const isDue = ended ? isOpen(issue) : issue.status.toLowerCase() === RESOLVED.toLowerCase();
  if (!cause || cause.fixesNothing || !isDue || isOverruled(issue, cause)) return changingActs(issue, { ties });
  const origin = { commit: cause.commit, user: cause.user ?? undefined };
  return changingActs(issue, { ties, status: ended ? RESOLVED : OPEN }, origin);
}

/** A person who set the status after the commit did so in view of it. */
function isOverruled({ history }: StoredIssue, cause: TieCause): boolean {
  const last = history.findLast(({ field }) => field === "status");
  return last !== undefined && !last.commit && last.time > cause.time;
}

export function rekeyingActs(issue: StoredIssue, newKeyOf: (element: IssueElement) => string | undefined): IssueAct[] {
  if (![...issue.elements, ...issue.findings].some(newKeyOf)) return [];
  const rekeyed = <Tied extends IssueElement>(list: readonly Tied[]): Tied[] => {
    const moved = list.map((each) => ({ ...each, key: newKeyOf(each) ?? each.key }));
    // It may have named an element by both of its keys.
    return [...new Map(moved.map((each) => [JSON.stringify(each), each])).values()];
  };
  // The issue must not look newer than a colleague's answer to it in a BCF file.
  const modified = issue.modified ?? issue.created;
  return changingActs(issue, { elements: rekeyed(issue.elements), findings: rekeyed(issue.findings) }, { modified });
}
