export type Revisions = Readonly<Record<string, number>>;

/** A stored format: by model id, the revisions up to which the issues have taken in every commit. */
export interface FollowedAct {
  readonly kind: "issues-followed";
  readonly revisions: Revisions;
}
