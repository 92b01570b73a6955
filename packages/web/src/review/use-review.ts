import type { Signal } from "@preact/signals";
import { useRef } from "preact/hooks";
import type { Branch, Review } from "#protocol";
import { api } from "../app/api.ts";
import { branchPath } from "../branches/requests.ts";
import { useNames } from "../history/use-names.ts";
import type { NameOf } from "../history/value-text.ts";
import { useLive } from "../workspace/use-live.ts";
import { useWorkspace } from "../workspace/workspace.ts";
import { type Choices, choicesOf } from "./choices.ts";

/** What the parts of the review page share. */
export interface Reviewing {
  readonly review: Review;
  readonly choices: Signal<Choices>;
  /** False while `review` is not yet that of the present choices and revisions. */
  readonly isCurrent: boolean;
  readonly path: string;
  readonly nameOf: NameOf;
  /** After something was done to the branch. */
  refresh(): Promise<void>;
}

interface Outcome {
  readonly reviewing?: Reviewing;
  readonly failure?: unknown;
  retry(): void;
}

/** Reads the review again whenever main, the branch, its approvals or the reviewer's choices change. */
export function useReview(branch: Branch, refresh: () => Promise<void>): Outcome {
  const { model, client, revision } = useWorkspace();
  const choices = choicesOf(client.user, branch.id);
  const chosen = choices.value;
  const path = branchPath(model, branch.name);
  // A change that is left out leaves the review, and an added element has no name in the model.
  const names = useRef(new Map<string, string>()).current;
  const nameInModel = useNames();
  async function read(): Promise<{ review: Review; chosen: Choices }> {
    const review = await api<Review>("POST", `${path}/review`, { body: chosen });
    for (const { key, name } of [...review.changes, ...review.conflicts]) if (name) names.set(key, name);
    return { review, chosen };
  }
  const { value, failure, retry } = useLive(read, [path, branch.revision, branch.approvals.length, chosen]);
  if (!value) return { failure, retry };
  const { review } = value;
  const isCurrent =
    value.chosen === chosen && review.revisions.branch >= branch.revision && review.revisions.main >= revision.value;
  const nameOf: NameOf = (key) => names.get(key) ?? nameInModel(key);
  return {
    reviewing: { review, choices, isCurrent, path, nameOf, refresh: () => refresh().then(retry) },
    failure,
    retry,
  };
}
