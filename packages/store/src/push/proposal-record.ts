import { CONTENT_PREFIX, type ModelState, SettingKind, type SettingWrites } from "#model";
import type { Commit, Conflict, IdentityMatch, MatchDecision, Owner, Side } from "#protocol";
import type { KeptFile } from "./base.ts";

/** What a branch keeps of the file that was last proposed on it. A stored format: see docs/internals/storage.md. */
export type ProposedFile = {
  readonly version: 1;
  readonly file: KeptFile;
  /** The source as it was given, whether or not its base moves. */
  readonly source: string | null;
  /** A revision of main, or a pushed file. */
  readonly base: number | KeptFile;
  /** The names and hashes of the attachments that came with it. */
  readonly attachments: [name: string, hash: string][];
  readonly match: boolean;
  readonly decisions: MatchDecision[];
  readonly owners: Owner[];
  readonly prefer: "server" | "file" | null;
  /** With the model as the branch had it then. */
  readonly conflicts: Conflict[];
  /** With edits that were made on the branch before this file came. */
  readonly overlaps: Conflict[];
  readonly matches: IdentityMatch[];
};

const RECORDS = new SettingKind<ProposedFile>(`${CONTENT_PREFIX}branch/`);
const NAME = "proposal";

export const proposedFileOf = ({ settings }: ModelState): ProposedFile | undefined => RECORDS.get(settings, NAME);
export const writeProposedFile = (file: ProposedFile): SettingWrites => RECORDS.write(NAME, file);

export const isProposal = ({ note }: Pick<Commit, "note">): boolean => note?.proposal === true;

export interface ProposalOutcome {
  /** The branch has the file's value, and a person is yet to say whether that lands. */
  readonly open: Conflict[];
  /** The branch has the value of the side in `take`. */
  readonly settled: (Conflict & { readonly take: Side })[];
  readonly matches: IdentityMatch[];
}

/** What became of a proposed file's conflicts with the model. Undefined for a branch on which none was proposed. */
export function proposalOf({ state }: { readonly state: ModelState }): ProposalOutcome | undefined {
  const proposed = proposedFileOf(state);
  if (!proposed) return undefined;
  const { conflicts, overlaps, prefer, matches } = proposed;
  return {
    open: conflicts.filter(({ owner }) => !owner && !prefer),
    settled: conflicts
      .flatMap((conflict): ProposalOutcome["settled"] => {
        const winner = conflict.owner ?? prefer;
        return winner ? [{ ...conflict, take: winner === "file" ? "branch" : "main" }] : [];
      })
      .concat(overlaps.map((conflict) => ({ ...conflict, take: "branch" }))),
    matches,
  };
}
