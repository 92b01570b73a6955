import type { Postings } from "./postings.ts";
import type { RevisionIndex } from "./revision-index.ts";

/** What is looked up about a model's or a branch's revisions. */
export interface Revisions extends Pick<RevisionIndex, "revision" | "revisionAtTime" | "candidates"> {
  readonly postings: Pick<Postings, "of" | "termsStartingWith">;
}

/** A branch's own revisions after those of its model up to the fork. Only its own commit ids count as used. */
export function branchIndex(main: Revisions, own: RevisionIndex): Revisions {
  const inherited = (term: string): number[] => main.postings.of(term).filter((revision) => revision <= own.from);
  return {
    get revision(): number {
      return own.revision;
    },
    revisionAtTime(time) {
      const revision = own.revisionAtTime(time);
      return revision > own.from ? revision : Math.min(main.revisionAtTime(time), own.from);
    },
    candidates: (id) => own.candidates(id),
    postings: {
      of: (term) => inherited(term).concat(own.postings.of(term)),
      termsStartingWith(prefix) {
        const earlier = main.postings.termsStartingWith(prefix).filter((term) => inherited(term).length > 0);
        return [...new Set([...earlier, ...own.postings.termsStartingWith(prefix)])].sort();
      },
    },
  };
}
